// SPDX-License-Identifier: GPL-2.0
/*
 * Enables the disabled node /puf and makes its device, as an overlay would. Debian's kernels take no
 * overlays, so this points the node's status at the text of its property "later-status".
 */
#include <linux/module.h>
#include <linux/of.h>
#include <linux/of_platform.h>

static int __init late_init(void)
{
	struct device_node *node = of_find_node_by_path("/puf");
	struct property *status = of_find_property(node, "status", NULL);
	struct property *later = of_find_property(node, "later-status", NULL);
	int err = -ENODEV;

	if (status && later) {
		status->value = later->value;
		status->length = later->length;
		err = of_platform_device_create(node, NULL, NULL) ? 0 : -ENODEV;
	}
	of_node_put(node);
	return err;
}
module_init(late_init);

MODULE_DESCRIPTION("A srampuf node that appears after the driver has started");
MODULE_LICENSE("GPL");
