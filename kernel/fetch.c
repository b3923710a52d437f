// SPDX-License-Identifier: GPL-2.0
/* Getting helper data and a certificate without userspace: from nvmem, firmware or the tree. */
#include <linux/delay.h>
#include <linux/firmware.h>
#include <linux/nvmem-consumer.h>
#include <linux/of.h>
#include <linux/slab.h>

#include "early.h"

#define POLL_MS 20

/* Sleeps a little, or returns false once the time is up. */
static bool keep_waiting(unsigned long deadline)
{
	if (time_after_eq(jiffies, deadline))
		return false;
	msleep(POLL_MS);
	return true;
}

/* Returns the region's device, with a reference, once its probe is no longer deferred. */
static struct device *wait_for_region(const struct srampuf_settings *settings,
				      unsigned long deadline, const char **why)
{
	struct srampuf_region *region;
	struct device *dev;

	do {
		region = srampuf_region_acquire_even_if_locked(why);
	} while (IS_ERR(region) && settings->node && !srampuf_probe_failed() &&
		 keep_waiting(deadline));
	if (IS_ERR(region))
		return ERR_CAST(region);
	dev = get_device(region->dev);
	srampuf_region_release();
	return dev;
}

/* Checks the start of @data, and leaves @helper pointing into a copy of its own. */
static int adopt(struct srampuf_helper *helper, const u8 *data, size_t size, const char **why)
{
	struct srampuf_helper found;
	int err = srampuf_helper_parse(&found, data, size, why);

	size = min(size, SRAMPUF_HELPER_MAX);
	if (err == -ENOMSG && (!memchr_inv(data, 0, size) || !memchr_inv(data, 0xff, size))) {
		*why = "the helper data is blank; enroll the board in a boot that does not lock";
		return -ENODATA;
	}
	if (err == -ENOMSG)
		*why = "what should be the helper data is something else";
	if (err)
		return err == -ENOMSG ? -EBADMSG : err;
	data = kmemdup(data, found.total_size, GFP_KERNEL);
	if (!data)
		return -ENOMEM;
	return srampuf_helper_parse(helper, data, found.total_size, why);
}

static int fetch_cell(const struct srampuf_settings *settings, unsigned long deadline,
		      struct srampuf_helper *helper, const char **why)
{
	struct nvmem_cell *cell;
	size_t size;
	u8 *data;
	int err;

	if (!IS_ENABLED(CONFIG_NVMEM)) {
		*why = "the helper data is in an nvmem cell, and this kernel lacks NVMEM";
		return -EOPNOTSUPP;
	}
	/* A provider that is still registering can be found before its cells, with -ENOENT. */
	do {
		cell = of_nvmem_cell_get(settings->node, "helper");
		err = PTR_ERR_OR_ZERO(cell);
	} while ((err == -EPROBE_DEFER || err == -ENOENT) && keep_waiting(deadline));
	if (err == -EPROBE_DEFER) {
		*why = srampuf_reason("the nvmem cell 'helper' has no driver after %u s",
				      settings->wait);
		return -ETIMEDOUT;
	}
	if (IS_ERR(cell)) {
		*why = srampuf_reason("cannot find the nvmem cell 'helper': error %ld",
				      PTR_ERR(cell));
		return PTR_ERR(cell);
	}
	data = nvmem_cell_read(cell, &size);
	nvmem_cell_put(cell);
	if (IS_ERR(data)) {
		*why = srampuf_reason("cannot read the nvmem cell 'helper': error %ld",
				      PTR_ERR(data));
		return PTR_ERR(data);
	}
	err = adopt(helper, data, size, why);
	kfree(data);
	return err;
}

/* There is no fallback to userspace, which is not to run before the lock. */
static int load_file(const struct firmware **file, const char *name, struct device *dev,
		     const char **why)
{
	int err = request_firmware_direct(file, name, dev);

	if (!IS_REACHABLE(CONFIG_FW_LOADER))
		*why = srampuf_reason("cannot load %s: this kernel lacks FW_LOADER", name);
	else if (err == -ENOENT)
		*why = srampuf_reason("the firmware file %s is missing", name);
	else if (err)
		*why = srampuf_reason("cannot load the firmware file %s: error %d", name, err);
	return err;
}

static int fetch_file(const char *name, struct device *dev, struct srampuf_helper *helper,
		      const char **why)
{
	const struct firmware *file;
	int err = load_file(&file, name, dev, why);

	if (err)
		return err;
	if (file->size > SRAMPUF_HELPER_MAX) {
		*why = srampuf_reason("the firmware file %s is too large for helper data", name);
		err = -EFBIG;
	} else {
		err = adopt(helper, file->data, file->size, why);
	}
	release_firmware(file);
	return err;
}

int srampuf_fetch_tree_certificate(const struct device_node *node, const char **why)
{
	const struct property *der = of_find_property(node, SRAMPUF_CERTIFICATE_PROPERTY, NULL);

	return der ? srampuf_certificate_add(der->value, der->length, why) : 0;
}

static int fetch_certificate(const char *name, struct device *dev, const char **why)
{
	const struct firmware *file;
	int err = load_file(&file, name, dev, why);

	if (err)
		return err;
	err = srampuf_certificate_add(file->data, file->size, why);
	release_firmware(file);
	return err;
}

/*
 * Waits for the region, loads a certificate's file and fills in @helper, as far as @settings has
 * them. The caller frees @helper->header, also after a failure.
 */
int srampuf_fetch(const struct srampuf_settings *settings, struct srampuf_helper *helper,
		  const char **why)
{
	unsigned long deadline = jiffies + settings->wait * HZ;
	struct device *dev;
	int err;

	/* The cell comes first: without its driver the region's probe is deferred too. */
	err = settings->has_cell ? fetch_cell(settings, deadline, helper, why) : 0;
	if (err)
		return err;
	dev = wait_for_region(settings, deadline, why);
	if (IS_ERR(dev))
		return PTR_ERR(dev);
	*why = NULL;
	err = settings->certificate ? fetch_certificate(settings->certificate, dev, why) : 0;
	if (!err && settings->helper)
		err = fetch_file(settings->helper, dev, helper, why);
	put_device(dev);
	return err;
}
