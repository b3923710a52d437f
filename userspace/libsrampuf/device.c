// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "device.h"

#include <fcntl.h>
#include <unistd.h>

#include "base/file.h"
#include "base/secret.h"
#include "drift.h"
#include "netlink.h"

#define CAPTURE_PARAMETER "/sys/module/srampuf/parameters/allow_capture"

/* A string attribute of the reply, or "" if it is missing. */
static void take_text(const struct call *call, enum srampuf_attr attr, char *text, size_t size)
{
	*text = '\0';
	if (call->attrs[attr])
		nla_strlcpy(text, call->attrs[attr], size);
}

static int take_status(const struct call *call, struct device_status *status)
{
	char layout[SRAMPUF_LAYOUT_TEXT_SIZE];
	const char *why;

	nla_strlcpy(status->name, call->attrs[SRAMPUF_A_DEVICE], sizeof(status->name));
	nla_strlcpy(layout, call->attrs[SRAMPUF_A_LAYOUT], sizeof(layout));
	status->region_size = call_u32(call, SRAMPUF_A_REGION_SIZE);
	status->max_readouts = call_u32(call, SRAMPUF_A_MAX_READOUTS);
	status->locked = call->attrs[SRAMPUF_A_LOCKED];
	status->wiped = call->attrs[SRAMPUF_A_WIPED];
	status->capture = call->attrs[SRAMPUF_A_CAPTURE];
	status->require_signature = call->attrs[SRAMPUF_A_REQUIRE_SIGNATURE];
	status->cert_keyring = (s32)call_u32(call, SRAMPUF_A_CERT_KEYRING);
	status->certificates = call_u32(call, SRAMPUF_A_CERTIFICATES);
	take_text(call, SRAMPUF_A_UNFIT, status->unfit, sizeof(status->unfit));
	if (srampuf_layout_parse(&status->layout, layout, &why))
		return fail(-EREMOTEIO, "the board's layout %s is unknown here; upgrade srampuf",
			    layout);
	return 0;
}

int device_status(struct device_status *status)
{
	struct call call;
	int err = call_open(&call, SRAMPUF_CMD_STATUS);

	err = err ?: call_run(&call);
	err = err ?: take_status(&call, status);
	call_close(&call);
	return err;
}

int device_early(struct device_early *early)
{
	struct call call;
	int err = call_open(&call, SRAMPUF_CMD_EARLY);

	err = err ?: call_run(&call);
	*early = (struct device_early){
		.asked = call.attrs[SRAMPUF_A_ERROR],
		.locked = call.attrs[SRAMPUF_A_LOCKED],
		.error = -(int)call_u32(&call, SRAMPUF_A_ERROR),
		.outcome.agreement = call_u32(&call, SRAMPUF_A_AGREEMENT),
		.outcome.symbols = call_u32(&call, SRAMPUF_A_SYMBOLS),
	};
	take_text(&call, SRAMPUF_A_REASON, early->reason, sizeof(early->reason));
	take_text(&call, SRAMPUF_A_KEY_NAMES, early->keys, sizeof(early->keys));
	call_close(&call);
	return err == -EOPNOTSUPP ? 0 : err;
}

bool device_requires_signature(void)
{
	struct device_status status;

	return !device_status(&status) && status.require_signature;
}

/* Zero stands for the module's default. */
static void put_choice(struct call *call, enum srampuf_attr attr, u32 value)
{
	if (value)
		nla_put_u32(call->request, attr, value);
}

static int open_regeneration(struct call *call, enum srampuf_cmd command,
			     const struct srampuf_helper *helper,
			     const struct srampuf_options *options)
{
	int err = call_open(call, command);

	if (err)
		return err;
	if (options->readouts > SRAMPUF_MAX_READOUTS)
		return fail(-EINVAL, "--readouts is at most %d on the live device",
			    SRAMPUF_MAX_READOUTS);
	nla_put(call->request, SRAMPUF_A_HELPER, (int)helper->total_size, helper->header);
	put_choice(call, SRAMPUF_A_DECODER, options->decoder);
	put_choice(call, SRAMPUF_A_INPUT, options->input);
	put_choice(call, SRAMPUF_A_LIST, options->list);
	put_choice(call, SRAMPUF_A_READOUTS, options->readouts);
	put_choice(call, SRAMPUF_A_FANO_STEP, options->fano_step);
	put_choice(call, SRAMPUF_A_FANO_BUDGET, options->fano_budget);
	if (options->want_gap)
		nla_put_flag(call->request, SRAMPUF_A_WANT_GAP);
	return 0;
}

static int run_regeneration(struct call *call, struct srampuf_outcome *outcome)
{
	int err = call_run(call);

	*outcome = (struct srampuf_outcome){
		.agreement = call_u32(call, SRAMPUF_A_AGREEMENT),
		.symbols = call_u32(call, SRAMPUF_A_SYMBOLS),
		.candidate = call_u32(call, SRAMPUF_A_CANDIDATE),
		.moves = call_u32(call, SRAMPUF_A_MOVES),
		.has_gap = call->attrs[SRAMPUF_A_GAP],
	};
	if (outcome->has_gap)
		outcome->gap = nla_get_u64(call->attrs[SRAMPUF_A_GAP]);
	outcome->map.counted = call->attrs[SRAMPUF_A_COUNTED];
	outcome->map.count = nla_memcpy(outcome->map.blocks, call->attrs[SRAMPUF_A_BLOCKS],
					sizeof(outcome->map.blocks)) /
			     sizeof(struct srampuf_block);
	return err;
}

int device_verify(const struct srampuf_helper *helper, const struct srampuf_options *options,
		  struct srampuf_outcome *outcome)
{
	struct call call;
	int err = open_regeneration(&call, SRAMPUF_CMD_VERIFY, helper, options);

	err = err ?: run_regeneration(&call, outcome);
	call_close(&call);
	return err;
}

int device_derive(const struct srampuf_helper *helper, const struct srampuf_options *options,
		  const struct key_request *key, struct srampuf_outcome *outcome, s32 *serial)
{
	struct call call;
	int err = open_regeneration(&call, SRAMPUF_CMD_DERIVE, helper, options);

	if (!err) {
		nla_put_string(call.request, SRAMPUF_A_KEY_NAME, key->id.name);
		put_choice(&call, SRAMPUF_A_KEY_TYPE, key->id.type);
		put_choice(&call, SRAMPUF_A_KEY_SIZE, key->id.size);
		put_choice(&call, SRAMPUF_A_KEYRING, key->keyring);
		put_choice(&call, SRAMPUF_A_KEY_TIMEOUT, key->timeout);
		err = run_regeneration(&call, outcome);
		*serial = (s32)call_u32(&call, SRAMPUF_A_KEY_SERIAL);
	}
	call_close(&call);
	return err;
}

int device_renew(struct helper_blob *blob, const struct srampuf_options *options,
		 struct renewal *renewal)
{
	struct call call;
	int err = open_regeneration(&call, SRAMPUF_CMD_RENEW, &blob->helper, options);

	err = err ?: run_regeneration(&call, &renewal->outcome);
	renewal->stale_slots = call_u32(&call, SRAMPUF_A_STALE_SLOTS);
	renewal->changed = call.attrs[SRAMPUF_A_HELPER];
	if (renewal->changed) {
		int size = nla_memcpy(blob->bytes, call.attrs[SRAMPUF_A_HELPER],
				      sizeof(blob->bytes));

		err = helper_adopt(blob, size, "the updated helper data");
	}
	call_close(&call);
	return err;
}

int device_renew_checked(struct helper_blob *blob, const struct srampuf_options *options,
			 double max_change, struct renewal *renewal)
{
	struct helper_blob *next = malloc(sizeof(*next));
	struct srampuf_outcome outcome;
	int err = next ? helper_assign(next, blob) : fail_memory();

	err = err ?: device_renew(next, options, renewal);
	if (!err && renewal->changed) {
		err = drift_check_update(&blob->helper.weights, &renewal->outcome.map, max_change,
					 LIVE_NAME);
		err = err   ?:
			      drift_check_stale(renewal->stale_slots, renewal->outcome.symbols,
						LIVE_NAME);
		/* A board that requires a signature cannot try the result until it has one. */
		if (!err && !device_requires_signature())
			err = device_verify(&next->helper, options, &outcome);
		err = err ?: helper_assign(blob, next);
	}
	secret_free(next, sizeof(*next));
	return err;
}

int device_lock(bool wipe)
{
	struct call call;
	int err = call_open(&call, SRAMPUF_CMD_LOCK);

	if (!err && wipe)
		nla_put_flag(call.request, SRAMPUF_A_WIPE);
	err = err ?: call_run(&call);
	call_close(&call);
	return err;
}

int device_capture(const struct device_status *status, u32 offset, u8 *data, size_t size)
{
	char path[PATH_MAX];
	ssize_t got;
	int fd;

	if (status->locked)
		return explain_kernel_error(-EKEYREVOKED, "srampuf is locked");
	if (*status->unfit)
		return fail(-EUNFIT, "the region is unfit for enrollment, and gives no capture: %s",
			    status->unfit);
	if (!status->capture && !access("/sys/module/srampuf", F_OK) &&
	    access(CAPTURE_PARAMETER, F_OK))
		return fail(-EPERM,
			    "captures are disabled; enroll under a kernel with CONFIG_SRAMPUF_CAPTURE");
	if (!status->capture)
		return fail(-EPERM,
			    "captures are disabled; reload the module with 'modprobe -r srampuf && modprobe srampuf allow_capture=1', or boot with srampuf.allow_capture=1");

	snprintf(path, sizeof(path), "/sys/bus/platform/devices/%s/capture", status->name);
	fd = open(path, O_RDONLY | O_CLOEXEC);
	got = fd < 0 || lseek(fd, offset, SEEK_SET) < 0 ? -errno : read_full(fd, data, size);
	if (fd >= 0)
		close(fd);
	if (got == -EPERM || got == -EACCES)
		return fail(-EPERM,
			    "no permission to read the SRAM; that needs root with CAP_SYS_RAWIO, and no kernel lockdown, unless that is 'integrity' and the device tree has srampuf,capture-under-lockdown");
	if (got != (ssize_t)size)
		return fail(-EREMOTEIO, "cannot read %s: %s; see 'srampuf status'", path,
			    strerror(got < 0 ? (int)-got : ENODATA));
	return 0;
}
