// SPDX-License-Identifier: GPL-2.0
/*
 * Searches of the device tree. Each returns a node with a reference for the caller, or NULL. That
 * is also the answer on a system without a device tree.
 */
#include <linux/of.h>
#include <linux/of_address.h>

#include "internal.h"

typedef bool node_test(struct device_node *node, const void *context);

/* Children come before their parent, so the innermost match wins. */
static struct device_node *search_below(struct device_node *top, node_test *test,
					const void *context)
{
	struct device_node *child, *found;

	for_each_child_of_node(top, child) {
		found = search_below(child, test, context);
		if (found) {
			of_node_put(child);
			return found;
		}
		if (test(child, context))
			return child;
	}
	return NULL;
}

static struct device_node *search_tree(node_test *test, const void *context)
{
	struct device_node *root = of_find_node_by_path("/");
	struct device_node *found = root ? search_below(root, test, context) : NULL;

	of_node_put(root);
	return found;
}

/* The first enabled node of this driver. */
struct device_node *srampuf_tree_find_own(void)
{
	struct device_node *node;

	for_each_compatible_node(node, NULL, SRAMPUF_COMPATIBLE) {
		if (of_device_is_available(node))
			break;
	}
	return node;
}

/* of_property_present(), which came in Linux 6.3. @node may be NULL. */
bool srampuf_tree_has(const struct device_node *node, const char *property)
{
	return of_find_property(node, property, NULL);
}

/* @node if it is disabled, or else its nearest ancestor that is. */
struct device_node *srampuf_tree_find_disabled(struct device_node *node)
{
	node = of_node_get(node);
	while (node && of_device_is_available(node))
		node = of_get_next_parent(node);
	return node;
}

bool srampuf_tree_is_enabled(struct device_node *node)
{
	struct device_node *disabled = srampuf_tree_find_disabled(node);

	of_node_put(disabled);
	return !disabled;
}

/* Whether Linux or, going by the status properties, firmware may be using @node. */
static bool is_in_service(const struct device_node *node)
{
	for (; node; node = node->parent) {
		if (!of_device_is_available(node) &&
		    of_property_match_string(node, "status", "reserved") < 0 &&
		    of_property_match_string(node, "secure-status", "okay") < 0)
			return false;
	}
	return true;
}

/* Whether the CPU can address the children of @bus. Translating other addresses logs errors. */
static bool is_memory_bus(const struct device_node *bus)
{
	for (; bus; bus = bus->parent) {
		if (!srampuf_tree_has(bus, "#address-cells") ||
		    !srampuf_tree_has(bus, "#size-cells") ||
		    (bus->parent && !srampuf_tree_has(bus, "ranges")))
			return false;
	}
	return true;
}

static bool ends_with(const char *text, const char *end)
{
	return strlen(text) >= strlen(end) && !strcmp(text + strlen(text) - strlen(end), end);
}

static bool has_compatible_like(const struct device_node *node, const char *part)
{
	struct property *property;
	const char *compatible;

	of_property_for_each_string(node, "compatible", property, compatible) {
		if (strstr(compatible, part))
			return true;
	}
	return false;
}

/*
 * Whether @property of @user hands it all of @memory. A compiled tree does not say which cells are
 * phandles, so this goes by the names that bindings use.
 */
static bool hands_over(const struct device_node *user, const char *property,
		       const struct device_node *memory)
{
	if (ends_with(property, "region") || ends_with(property, "mem") ||
	    ends_with(property, "shm") || ends_with(property, "msg-ram"))
		return true;
	if (!ends_with(property, "ram") && !ends_with(property, "rams"))
		return false;
	/*
	 * A property such as sram or iram that points at an mmio-sram node normally allocates from
	 * its pool. R5 cores and the DMA40 use the whole bank instead.
	 */
	return !of_device_is_compatible(memory, "mmio-sram") || has_compatible_like(user, "-r5") ||
	       of_device_is_compatible(user, "stericsson,dma40");
}

static bool may_refer_to(const struct property *property, u32 phandle)
{
	const __be32 *cells = property->value;

	for (size_t i = 0; i < property->length / sizeof(*cells); i++) {
		if (be32_to_cpu(cells[i]) == phandle)
			return true;
	}
	return false;
}

static bool is_user(struct device_node *node, const void *context)
{
	const struct device_node *memory = context;
	struct property *property;

	for_each_property_of_node(node, property) {
		if (may_refer_to(property, memory->phandle) &&
		    hands_over(node, property->name, memory))
			return srampuf_tree_is_enabled(node) &&
			       !of_device_is_compatible(node, SRAMPUF_COMPATIBLE);
	}
	return false;
}

/* An enabled device, other than ours, that is given all of @memory. */
struct device_node *srampuf_tree_find_user(struct device_node *memory)
{
	return memory->phandle ? search_tree(is_user, memory) : NULL;
}

static bool is_reservation(const struct device_node *node)
{
	return of_node_name_eq(node->parent, "reserved-memory");
}

/* Reserved memory that keeps Linux out of all of @range, and gives it to nobody. */
static bool only_reserves(struct device_node *node, struct resource *range)
{
	struct device_node *user;
	struct resource reserved;

	if (!is_reservation(node) || !of_device_is_available(node) ||
	    !srampuf_tree_has(node, "no-map") || srampuf_tree_has(node, "compatible") ||
	    of_address_to_resource(node, 0, &reserved) || !resource_contains(&reserved, range))
		return false;
	user = srampuf_tree_find_user(node);
	of_node_put(user);
	return !user;
}

/* Whether @node itself uses the addresses in its reg. A bus's reg often only spans its children. */
static bool occupies_its_reg(const struct device_node *node)
{
	if (of_device_is_compatible(node, "mmio-sram") ||
	    of_device_is_compatible(node->parent, "mmio-sram") || is_reservation(node) ||
	    of_device_is_compatible(node, "syscon"))
		return true;
	return !srampuf_tree_has(node, "ranges") && !of_node_is_type(node, "memory");
}

/**
 * struct overlap - what srampuf_tree_find_overlap() looks for
 * @region: the region
 * @bank: what a reservation must span to be harmless, or NULL if none is
 */
struct overlap {
	const struct srampuf_region *region;
	struct resource *bank;
};

static bool is_overlap(struct device_node *node, const void *context)
{
	const struct overlap *overlap = context;
	struct resource ours = overlap->region->range, theirs;

	for (struct device_node *own = overlap->region->node; own; own = own->parent) {
		if (node == own)
			return false;
	}
	if (!is_memory_bus(node->parent) || !occupies_its_reg(node) || !is_in_service(node))
		return false;
	for (int i = 0; !of_address_to_resource(node, i, &theirs); i++) {
		if (resource_type(&theirs) == IORESOURCE_MEM && resource_size(&theirs) &&
		    resource_overlaps(&ours, &theirs))
			return !overlap->bank || !only_reserves(node, overlap->bank);
	}
	return false;
}

/* A node in service with addresses in @region, unless it merely reserves all of @bank. */
struct device_node *srampuf_tree_find_overlap(const struct srampuf_region *region,
					      struct resource *bank)
{
	const struct overlap overlap = { .region = region, .bank = bank };

	return search_tree(is_overlap, &overlap);
}

static bool is_switched_bus(struct device_node *node, const void *context)
{
	static const char *const passive[] = { "simple-bus", "simple-mfd", "mmio-sram" };
	const struct resource *range = context;
	struct of_range_parser parser;
	struct of_range span;

	for (size_t i = 0; i < ARRAY_SIZE(passive); i++) {
		if (of_device_is_compatible(node, passive[i]))
			return false;
	}
	if (!(srampuf_tree_has(node, "clocks") || srampuf_tree_has(node, "resets") ||
	      srampuf_tree_has(node, "power-domains")) ||
	    !is_memory_bus(node) || of_range_parser_init(&parser, node))
		return false;
	for_each_of_range(&parser, &span) {
		if (range->start >= span.cpu_addr && range->start - span.cpu_addr < span.size)
			return true;
	}
	return false;
}

/* The innermost bus that leads to @range and that a driver has to switch on. */
struct device_node *srampuf_tree_find_bus(const struct resource *range)
{
	return search_tree(is_switched_bus, range);
}
