// SPDX-License-Identifier: GPL-2.0
/*
 * Enables the disabled node /puf and makes its device, as an overlay would. Debian's kernels take
 * no overlays, so this points the node's status at the text of its property "later-status".
 * Unloading undoes both.
 */
#include <linux/module.h>
#include <linux/of.h>
#include <linux/of_platform.h>
#include <linux/platform_device.h>

static struct device_node *node;
static struct property *status, before;
static struct platform_device *device;

static int __init late_init(void)
{
	struct property *later;

	node = of_find_node_by_path("/puf");
	status = of_find_property(node, "status", NULL);
	later = of_find_property(node, "later-status", NULL);
	if (!status || !later) {
		of_node_put(node);
		return -ENODEV;
	}
	before = *status;
	status->value = later->value;
	status->length = later->length;
	device = of_platform_device_create(node, NULL, NULL);
	return 0;
}
module_init(late_init);

static void __exit late_exit(void)
{
	if (device)
		of_platform_device_destroy(&device->dev, NULL);
	status->value = before.value;
	status->length = before.length;
	of_node_put(node);
}
module_exit(late_exit);

MODULE_DESCRIPTION("A srampuf node that appears after the driver has started");
MODULE_LICENSE("GPL");
