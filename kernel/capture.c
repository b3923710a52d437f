// SPDX-License-Identifier: GPL-2.0
/* The one way in which raw SRAM leaves the kernel: the sysfs file "capture", for enrollment. */
#include <linux/capability.h>
#include <linux/module.h>
#include <linux/property.h>
#include <linux/security.h>
#include <linux/sysfs.h>
#include <linux/user_namespace.h>

#include "internal.h"

static bool allow_capture;
module_param(allow_capture, bool, 0444);
MODULE_PARM_DESC(allow_capture, "Let root read the raw SRAM, in order to enroll (default: no)");

/*
 * Lockdown ends captures. A board that enrolls itself can waive that for the level "integrity", but
 * only in its device tree: root could set a module parameter by reloading the module.
 */
static int check_lockdown(struct device *dev)
{
	bool waived = device_property_present(dev, "srampuf,capture-under-lockdown");

	return security_locked_down(waived ? LOCKDOWN_KCORE : LOCKDOWN_DEV_MEM);
}

static ssize_t capture_read(struct file *file, struct kobject *kobj, compat_bin_attribute *attr,
			    char *buffer, loff_t offset, size_t count)
{
	struct srampuf_region *region;
	const char *why;
	int err;

	if (!file_ns_capable(file, &init_user_ns, CAP_SYS_RAWIO) || !capable(CAP_SYS_RAWIO))
		return -EPERM;
	err = check_lockdown(kobj_to_dev(kobj)) ?: srampuf_early_wait();
	if (err)
		return err;

	region = srampuf_region_acquire(&why);
	if (IS_ERR(region))
		return PTR_ERR(region);
	why = srampuf_fitness_check(region);
	/* sysfs has clipped the range to the file's size. */
	if (!why)
		srampuf_region_read(region, offset, buffer, count);
	srampuf_region_release();
	if (why)
		return -EMEDIUMTYPE;
	return count;
}

static struct bin_attribute capture_file = {
	.attr = { .name = "capture", .mode = 0400 },
	.read = capture_read,
};

static void remove_capture_file(void *dev)
{
	device_remove_bin_file(dev, &capture_file);
}

int srampuf_capture_init(struct srampuf_region *region)
{
	int err;

	if (!allow_capture)
		return 0;
	capture_file.size = region->size;
	err = device_create_bin_file(region->dev, &capture_file);
	return err ?: devm_add_action_or_reset(region->dev, remove_capture_file, region->dev);
}

bool srampuf_capture_allowed(void)
{
	return allow_capture;
}
