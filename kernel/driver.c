// SPDX-License-Identifier: GPL-2.0
/* The platform driver, and the device that stands in for a missing device tree node. */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/module.h>
#include <linux/of.h>
#include <linux/platform_device.h>
#include <linux/property.h>

#include "internal.h"

/* Lockdown refuses hardware parameters: they would aim the module at any memory. */
static unsigned long long base;
module_param_hw(base, ullong, iomem, 0400);
MODULE_PARM_DESC(base, "Physical address of the region, without a device tree node");

static unsigned int size;
module_param_hw(size, uint, iomem, 0444);
MODULE_PARM_DESC(size, "Size of the region in bytes, without a device tree node");

static char *layout;
module_param_hw(layout, charp, other, 0444);
MODULE_PARM_DESC(layout,
		 "Layout, unless the device tree has one (default: " SRAMPUF_DEFAULT_LAYOUT ")");

static struct platform_device *parameter_device;

static const struct of_device_id srampuf_of_match[] = {
	{ .compatible = SRAMPUF_COMPATIBLE },
	{},
};
MODULE_DEVICE_TABLE(of, srampuf_of_match);

static int read_layout(struct srampuf_region *region)
{
	const char *text = layout ?: SRAMPUF_DEFAULT_LAYOUT, *why;
	struct device *dev = region->dev;
	u32 needed;

	if (device_property_present(dev, "layout") &&
	    device_property_read_string(dev, "layout", &text))
		return srampuf_probe_error(dev, -EINVAL, "the layout property must be a string");
	if (srampuf_layout_parse(&region->layout, text, &why))
		return srampuf_probe_error(dev, -EINVAL, "bad layout '%s': %s", text, why);
	if (region->layout.bits < SRAMPUF_MIN_KEY_BITS)
		return srampuf_probe_error(dev, -EINVAL,
					   "bad layout '%s': a key needs %d bits or more", text,
					   SRAMPUF_MIN_KEY_BITS);

	needed = region->layout.offset + srampuf_layout_window(&region->layout);
	if (needed > region->size)
		return srampuf_probe_error(dev, -EINVAL,
					   "the layout '%s' needs %u bytes, the region has %u",
					   text, needed, region->size);
	return 0;
}

/* Root can bind any device to us with driver_override, which would get around lockdown. */
static bool is_ours(const struct platform_device *pdev)
{
	if (pdev->dev.of_node)
		return of_match_node(srampuf_of_match, pdev->dev.of_node);
	return !strcmp(pdev->name, KBUILD_MODNAME);
}

static int srampuf_probe(struct platform_device *pdev)
{
	struct srampuf_region *region;
	int err;

	if (!is_ours(pdev))
		return -ENODEV;
	srampuf_early_probe(&pdev->dev);
	region = devm_kzalloc(&pdev->dev, sizeof(*region), GFP_KERNEL);
	if (!region)
		return -ENOMEM;
	region->dev = &pdev->dev;
	err = srampuf_region_map(region);
	if (err)
		return err;
	err = read_layout(region);
	if (err)
		return err;
	err = srampuf_supply_init(region);
	if (err)
		return err;
	err = srampuf_power_init(region);
	if (err)
		return err;
	srampuf_fitness_init(region);
	err = srampuf_region_register(region);
	if (err)
		return err;
	err = srampuf_capture_init(region);
	if (err)
		return err;
	platform_set_drvdata(pdev, region);
	return 0;
}

static struct platform_driver srampuf_driver = {
	.probe = srampuf_probe,
	.driver = {
		.name = KBUILD_MODNAME,
		.of_match_table = srampuf_of_match,
		.probe_type = PROBE_FORCE_SYNCHRONOUS,
		/* Unbinding would give up the claim on the region. */
		.suppress_bind_attrs = true,
	},
};

/* The range is platform data, since a resource would be in /proc/iomem even if the probe fails. */
static int add_parameter_device(void)
{
	const struct resource range = DEFINE_RES_MEM(base, size);
	struct platform_device *pdev;

	if (!base || !size || range.start != base || range.end < range.start) {
		pr_err("base and size must both be given, and lie in the address space\n");
		return -EINVAL;
	}
	pdev = platform_device_register_data(NULL, KBUILD_MODNAME, PLATFORM_DEVID_NONE, &range,
					     sizeof(range));
	if (IS_ERR(pdev))
		return PTR_ERR(pdev);
	if (!platform_get_drvdata(pdev)) {
		/* A deferred probe has logged nothing. */
		pr_err("%s\n", srampuf_probe_failure());
		platform_device_unregister(pdev);
		return -EINVAL;
	}
	parameter_device = pdev;
	return 0;
}

static bool in_device_tree(void)
{
	struct device_node *node = srampuf_tree_find_own();

	of_node_put(node);
	return node;
}

int srampuf_driver_init(void)
{
	int err = platform_driver_register(&srampuf_driver);

	if (err || (!base && !size))
		return err;
	if (in_device_tree()) {
		pr_notice("the device tree describes the region; ignoring base and size\n");
		return 0;
	}
	err = add_parameter_device();
	/* A module that is to lock must stay, or root could load it again without that. */
	if (!err || srampuf_settings_want_lock(NULL))
		return 0;
	platform_driver_unregister(&srampuf_driver);
	return err;
}

void srampuf_driver_exit(void)
{
	platform_device_unregister(parameter_device);
	platform_driver_unregister(&srampuf_driver);
}
