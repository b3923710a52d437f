// SPDX-License-Identifier: GPL-2.0
/*
 * Switching the SRAM on, and keeping it on while the driver is bound. A switch is anything that the
 * SRAM depends on: its bus, power domains, clocks and resets, which go on in that order.
 *
 * Some switches are required, and the probe is deferred until they are on: those that the srampuf
 * node itself names, and the first clock of an mmio-sram parent. The others are optional, because
 * the boot loader may have left them on, and a board may be enrolled although their drivers never
 * load. While an optional switch is missing the region is unfit for enrollment. The first request
 * waits for it up to WAIT_MS, and then reads the SRAM anyway.
 */
#include <linux/delay.h>
#include <linux/module.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>

#include "internal.h"
#include "switches.h"

#define WAIT_MS 5000
#define POLL_MS 50

static bool require_power;
module_param(require_power, bool, 0444);
MODULE_PARM_DESC(require_power,
		 "Defer the probe until all that the SRAM depends on is switched on (default: no)");

static void release_switches(void *data)
{
	struct srampuf_region *region = data;
	struct srampuf_switch *sw, *next;
	bool supplies_power = false;

	list_for_each_entry_safe_reverse(sw, next, &region->switches, link) {
		if (!sw->err) {
			sw->kind->release(sw->held);
			supplies_power |= sw->supplies_power;
		}
		of_node_put(sw->provider);
		of_node_put(sw->node);
		kfree(sw);
	}
	/* Only a probe that succeeded sets the driver data. */
	if (supplies_power && dev_get_drvdata(region->dev))
		dev_notice(region->dev, "the SRAM may now lose its power, and its content\n");
}

static int add_switch(struct srampuf_region *region, const struct srampuf_switch_kind *kind,
		      struct device_node *node, int index, struct device_node *provider)
{
	struct srampuf_switch *sw = kzalloc(sizeof(*sw), GFP_KERNEL);

	if (!sw)
		return -ENOMEM;
	sw->kind = kind;
	sw->node = of_node_get(node);
	sw->index = index;
	sw->provider = of_node_get(provider);
	sw->err = -EPROBE_DEFER;
	sw->required = require_power || (node == region->dev->of_node && kind != &srampuf_bus) ||
		       (node == region->sram && kind == &srampuf_clock && !index);
	list_add_tail(&sw->link, &region->switches);
	return 0;
}

/* Reserved memory has no place on a bus in the tree, so its bus is found by its address. */
static int add_buses(struct srampuf_region *region)
{
	struct device_node *own = region->dev->of_node, *bus;
	int err = own ? add_switch(region, &srampuf_bus, own, 0, own->parent) : 0;

	if (err)
		return err;
	if (region->sram)
		return add_switch(region, &srampuf_bus, region->sram, 0, region->sram->parent);
	bus = srampuf_tree_find_bus(&region->range);
	err = bus ? add_switch(region, &srampuf_bus, bus, 0, bus) : 0;
	of_node_put(bus);
	return err;
}

static int add_listed(struct srampuf_region *region, const struct srampuf_switch_kind *kind,
		      struct device_node *node)
{
	struct of_phandle_iterator entry;
	int index = 0, err;

	if (!kind->supported || !srampuf_tree_has(node, kind->property))
		return 0;
	of_for_each_phandle(&entry, err, node, kind->property, kind->cells_name, -1) {
		if (entry.node && add_switch(region, kind, node, index, entry.node)) {
			of_node_put(entry.node);
			return -ENOMEM;
		}
		index++;
	}
	/* A malformed entry becomes a switch that fails. */
	return err == -ENOENT ? 0 : add_switch(region, kind, node, index, NULL);
}

static void try_switch(struct srampuf_switch *sw)
{
	sw->held = sw->provider ? sw->kind->hold(sw) : ERR_PTR(-EINVAL);
	sw->err = PTR_ERR_OR_ZERO(sw->held);
	if (sw->err == -EPROBE_DEFER && !sw->required &&
	    !(srampuf_tree_is_enabled(sw->node) && srampuf_tree_is_enabled(sw->provider)))
		sw->err = -ENODEV;
}

/*
 * Tries each switch that is still off. An optional switch waits for those before it, until a wait
 * has timed out. Returns whether any switch is still waiting for its driver.
 */
static bool try_switches(struct srampuf_region *region)
{
	struct srampuf_switch *sw;
	bool waiting = false;

	list_for_each_entry(sw, &region->switches, link) {
		if (sw->err == -EPROBE_DEFER &&
		    (!waiting || sw->required || region->wait_timed_out))
			try_switch(sw);
		waiting |= sw->err == -EPROBE_DEFER;
		if (sw->err && sw->required)
			break;
	}
	return waiting;
}

static const char *why_off(const struct srampuf_switch *sw)
{
	if (!sw->provider)
		return srampuf_reason("%pOF has a malformed %s property", sw->node,
				      sw->kind->property);
	if (sw->err == -EPROBE_DEFER)
		return srampuf_reason("waiting for the %s %pOF", sw->kind->name, sw->provider);
	if (!srampuf_tree_is_enabled(sw->provider))
		return srampuf_reason("the %s %pOF is disabled", sw->kind->name, sw->provider);
	return srampuf_reason("the %s %pOF failed with error %d", sw->kind->name, sw->provider,
			      sw->err);
}

int srampuf_power_init(struct srampuf_region *region)
{
	static const struct srampuf_switch_kind *const listed[] = { &srampuf_domain, &srampuf_clock,
								    &srampuf_reset };
	struct srampuf_switch *sw;
	int err;

	INIT_LIST_HEAD(&region->switches);
	err = devm_add_action(region->dev, release_switches, region) ?: add_buses(region);
	for (size_t i = 0; !err && i < ARRAY_SIZE(listed); i++) {
		err = add_listed(region, listed[i], region->dev->of_node) ?:
			      add_listed(region, listed[i], region->sram);
	}
	if (err)
		return err;

	try_switches(region);
	list_for_each_entry(sw, &region->switches, link) {
		if (sw->err && sw->required)
			return srampuf_probe_error(region->dev, sw->err, "%s", why_off(sw));
	}
	return 0;
}

/* Tries the switches again. Returns why the first of them is still off, or NULL if all are on. */
const char *srampuf_power_retry(struct srampuf_region *region)
{
	struct srampuf_switch *sw;

	try_switches(region);
	list_for_each_entry(sw, &region->switches, link) {
		if (sw->err)
			return why_off(sw);
	}
	return NULL;
}

/* Gives the optional switches time to come on. Returns 0 even if they do not, or -EINTR. */
int srampuf_power_wait(struct srampuf_region *region)
{
	unsigned long end = jiffies + msecs_to_jiffies(WAIT_MS);

	while (try_switches(region) && !region->wait_timed_out) {
		if (fatal_signal_pending(current))
			return -EINTR;
		msleep(POLL_MS);
		region->wait_timed_out = time_after(jiffies, end);
	}
	return 0;
}
