/* SPDX-License-Identifier: GPL-2.0 */
/* What the parts of "keys before userspace" share. early.c has the overview. */
#ifndef _SRAMPUF_EARLY_H
#define _SRAMPUF_EARLY_H

#include "internal.h"

/**
 * struct srampuf_settings - what the driver is to do by itself
 * @node: the driver's node in the device tree, or NULL
 * @has_cell: whether @node names the nvmem cell that has the helper data
 * @helper: if it does not, the helper data's name for the firmware loader, or NULL
 * @certificate: unless @node has a certificate, its name for the firmware loader, or NULL
 * @wait: the most seconds to wait for other drivers
 * @key_count: of @keys
 * @keys: the keys to publish
 * @names: holds their names
 */
struct srampuf_settings {
	struct device_node *node;
	bool has_cell;
	const char *helper;
	const char *certificate;
	u32 wait;
	u32 key_count;
	struct srampuf_key_id keys[SRAMPUF_MAX_EARLY_KEYS];
	char names[SRAMPUF_MAX_KEY_LIST];
};

/* fetch.c */
int srampuf_fetch_tree_certificate(const struct device_node *node, const char **why);
int srampuf_fetch(const struct srampuf_settings *settings, struct srampuf_helper *helper,
		  const char **why);

/* settings.c */
bool srampuf_settings_exist(const struct device_node *node);
int srampuf_settings_read(struct srampuf_settings *settings, struct device_node *node,
			  const char **why);
int srampuf_settings_parse_keys(struct srampuf_settings *settings, const char **why);

#endif
