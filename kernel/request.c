// SPDX-License-Identifier: GPL-2.0
/* One request: read the region, regenerate the root, use it, and wipe everything. */
#include <linux/mm.h>
#include <linux/random.h>
#include <linux/slab.h>

#include "internal.h"

/**
 * struct attempt - the secrets of a request
 * @regen: the regeneration
 * @root: its result, which outlasts the decoder's memory
 * @window_size: bytes in a reading
 * @windows: the latest reading and, with several readouts, the one before it
 */
struct attempt {
	struct srampuf_regen regen;
	u8 root[SRAMPUF_ROOT_SIZE];
	u32 window_size;
	u8 windows[];
};

/* The checks that do not depend on the SRAM's content. */
static int check_request(struct srampuf_request *request, const struct srampuf_region *region)
{
	const struct srampuf_weights *weights = &request->helper.weights;
	int err;

	if (!srampuf_layout_equal(&weights->layout, &region->layout)) {
		request->why = "the helper data was made for another layout than the board's";
		return -EMEDIUMTYPE;
	}
	if (weights->layout.offset + srampuf_weights_window(weights) > region->size) {
		request->why = "the helper data reaches past the end of the board's region";
		return -EMEDIUMTYPE;
	}
	err = srampuf_options_resolve(&request->options, &weights->layout.code, &request->why) ?:
		      srampuf_decoders_check(&request->options, &request->why);
	if (err)
		return err;
	if (request->options.readouts > 1 && region->why_no_cycle) {
		request->why = region->why_no_cycle;
		return -EOPNOTSUPP;
	}
	if (request->renewed && weights->layout.kind == SRAMPUF_CELLS) {
		request->why = "updating a cells layout would weaken its key; keep it as it is";
		return -EOPNOTSUPP;
	}
	if (region->supply && !region->supply_on) {
		request->why = "the vdd-supply did not come back on";
		return -EIO;
	}
	return srampuf_signature_check(&request->helper, &request->why);
}

static int take_readouts(struct attempt *attempt, struct srampuf_region *region, const char **why)
{
	u32 size = attempt->window_size;
	u8 *window = attempt->windows, *before = window + size;
	int err;

	for (u32 i = 0; i < attempt->regen.options.readouts; i++) {
		if (i) {
			memcpy(before, window, size);
			err = srampuf_power_cycle(region, why);
			if (err)
				return err;
		}
		srampuf_region_read(region, region->layout.offset, window, size);
		if (i && !srampuf_differ(window, before, size)) {
			*why = "the SRAM kept its content through a power cycle; raise off-time-ms";
			return -EOPNOTSUPP;
		}
		srampuf_regen_add(&attempt->regen, window);
	}
	return 0;
}

static int recover_root(struct attempt *attempt, struct srampuf_region *region, const char **why)
{
	int err = take_readouts(attempt, region, why);

	if (!err)
		err = srampuf_throttle_charge();
	if (err)
		return err;
	err = srampuf_regen_finish(&attempt->regen);
	if (!err)
		srampuf_throttle_refund();
	else if (err == -EKEYREJECTED)
		*why = srampuf_rejection(attempt->windows, srampuf_layout_window(&region->layout));
	else
		*why = "cannot regenerate the key";
	return err;
}

static int renew(struct srampuf_request *request, const struct attempt *attempt)
{
	struct srampuf_draft *draft = kmalloc(sizeof(*draft), GFP_KERNEL);
	int err;

	if (!draft)
		return -ENOMEM;
	err = get_random_bytes_wait(&draft->fresh, sizeof(draft->fresh));
	if (!err)
		err = srampuf_regen_renew(&attempt->regen, attempt->windows, draft,
					  request->renewed, &request->stale_slots);
	kfree_sensitive(draft);
	request->changed = !err;
	/* Netlink sends no reply for -EINTR, so a caller that survives the signal would hang. */
	if (err == -ERESTARTSYS) {
		request->why = "a signal ended the wait for random numbers";
		return -EAGAIN;
	}
	return err == -EALREADY ? 0 : err;
}

static int run_attempt(struct srampuf_request *request, struct attempt *attempt,
		       struct srampuf_region *region)
{
	struct srampuf_regen *regen = &attempt->regen;
	int err = srampuf_regen_plan(regen, &request->helper, &request->options, &request->why);
	void *memory;

	if (err)
		return err;
	memory = kvmalloc(regen->memory_size, GFP_KERNEL);
	if (!memory)
		return -ENOMEM;
	srampuf_regen_start(regen, memory);

	err = recover_root(attempt, region, &request->why);
	if (!err && !request->use_root)
		err = srampuf_regen_compare(regen, attempt->windows);
	if (!err && request->renewed)
		err = renew(request, attempt);
	if (!err)
		memcpy(attempt->root, regen->root, sizeof(attempt->root));
	request->outcome = regen->outcome;

	srampuf_regen_wipe(regen);
	kvfree(memory);
	return err;
}

int srampuf_request_run(struct srampuf_request *request)
{
	u32 window_size = srampuf_weights_window(&request->helper.weights);
	struct srampuf_region *region = srampuf_region_acquire(&request->why);
	struct attempt *attempt;
	size_t size;
	int err;

	if (IS_ERR(region))
		return PTR_ERR(region);
	err = check_request(request, region) ?: srampuf_power_wait(region);
	if (err)
		goto err_release;

	size = struct_size(attempt, windows, window_size * (request->options.readouts > 1 ? 2 : 1));
	attempt = kvmalloc(size, GFP_KERNEL);
	if (!attempt) {
		err = -ENOMEM;
		goto err_release;
	}
	attempt->window_size = window_size;
	err = srampuf_hmac_begin();
	if (err) {
		request->why = "cannot set up HMAC-SHA256";
		kvfree(attempt);
		goto err_release;
	}
	err = run_attempt(request, attempt, region);
	srampuf_region_release_keeping_root();
	if (!err && request->use_root)
		err = request->use_root(request, attempt->root);
	srampuf_hmac_end();
	kvfree_sensitive(attempt, size);
	srampuf_stack_wipe();
	srampuf_root_done();
	return err;

err_release:
	srampuf_region_release();
	return err;
}
