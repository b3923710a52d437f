// SPDX-License-Identifier: GPL-2.0
/*
 * The settings for keys before userspace. Where the device tree has one, it wins over the
 * parameter, except that either can ask for the lock.
 *
 * No value of these parameters keeps the module from loading, since it could then not lock. A bad
 * one is noted, and gives no key.
 */
#include <linux/module.h>
#include <linux/of.h>

#include "early.h"

#define KEYS_PROPERTY "srampuf,keys"
#define LOCK_PROPERTY "srampuf,lock"
#define DEFAULT_WAIT 10
#define MAX_WAIT 60

static const char *bad_parameter;

static int set_text(const char *value, const struct kernel_param *param)
{
	if (!value || strscpy(param->str->string, value, param->str->maxlen) <= 0)
		bad_parameter = param->name;
	return 0;
}

static const struct kernel_param_ops text_ops = {
	.flags = KERNEL_PARAM_OPS_FL_NOARG,
	.set = set_text,
	.get = param_get_string,
};

#define text_parameter(name, size)                                         \
	static char name##_text[size];                                     \
	static struct kparam_string name##_string = { size, name##_text }; \
	module_param_cb(name, &text_ops, &name##_string, 0444)

text_parameter(helper, NAME_MAX + 1);
MODULE_PARM_DESC(helper, "Helper data to use at the start, as a name for the firmware loader");

text_parameter(keys, SRAMPUF_MAX_KEY_LIST);
MODULE_PARM_DESC(keys, "Keys to publish at the start: NAME[:TYPE[:SIZE]],...");

text_parameter(certificate, NAME_MAX + 1);
MODULE_PARM_DESC(certificate,
		 "Certificate to load at the start, as a name for the firmware loader");

text_parameter(wait, 8);
MODULE_PARM_DESC(wait, "Seconds to wait at the start for other drivers, up to 60 (default: 10)");

static bool lock;

/* Whatever is not a clear no locks. kstrtobool() would take "now" for one. */
static int set_lock(const char *value, const struct kernel_param *param)
{
	static const char *const no[] = { "0", "n", "N", "no", "off" };

	lock = !value || match_string(no, ARRAY_SIZE(no), value) < 0;
	return 0;
}

static const struct kernel_param_ops lock_ops = {
	.flags = KERNEL_PARAM_OPS_FL_NOARG,
	.set = set_lock,
	.get = param_get_bool,
};

module_param_cb(lock, &lock_ops, &lock, 0444);
MODULE_PARM_DESC(lock, "Lock at the start, whether or not the keys came back (default: no)");

static bool has_cell(const struct device_node *node)
{
	return srampuf_tree_has(node, "nvmem-cells");
}

bool srampuf_settings_want_lock(const struct device_node *node)
{
	return lock || srampuf_tree_has(node, LOCK_PROPERTY);
}

bool srampuf_settings_name_helper(const struct device_node *node)
{
	return has_cell(node) || *helper_text;
}

static bool name_keys(const struct device_node *node)
{
	return srampuf_tree_has(node, KEYS_PROPERTY) || *keys_text;
}

bool srampuf_settings_exist(const struct device_node *node)
{
	return srampuf_settings_want_lock(node) || srampuf_settings_name_helper(node) ||
	       name_keys(node) || srampuf_tree_has(node, SRAMPUF_CERTIFICATE_PROPERTY) ||
	       *certificate_text || bad_parameter;
}

/* NAME[:TYPE[:SIZE]] */
static const char *parse_key(struct srampuf_key_id *key, char *text)
{
	const char *type, *why = NULL;

	*key = (struct srampuf_key_id){ .name = strsep(&text, ":"),
					.size = SRAMPUF_DEFAULT_KEY_SIZE };
	type = strsep(&text, ":");
	if (type && !strcmp(type, srampuf_key_type_name(SRAMPUF_KEY_LOGON)))
		key->type = SRAMPUF_KEY_LOGON;
	else if (type && strcmp(type, srampuf_key_type_name(SRAMPUF_KEY_USER)))
		return "a key's type is user or logon";
	if (text && kstrtou32(text, 10, &key->size))
		return "a key's size is a number of bytes";
	srampuf_key_id_check(key, &why);
	return why;
}

static const char *add_key(struct srampuf_settings *settings, char *text)
{
	struct srampuf_key_id key;
	const char *why = parse_key(&key, text);

	if (why)
		return why;
	for (u32 i = 0; i < settings->key_count; i++) {
		if (settings->keys[i].type == key.type && !strcmp(settings->keys[i].name, key.name))
			return "it would replace an earlier key of that name and type";
	}
	if (settings->key_count == ARRAY_SIZE(settings->keys))
		return "there can be " __stringify(SRAMPUF_MAX_EARLY_KEYS) " keys at most";
	settings->keys[settings->key_count++] = key;
	return NULL;
}

/* Cuts @settings->names, a list with commas, into @settings->keys. */
int srampuf_settings_parse_keys(struct srampuf_settings *settings, const char **why)
{
	for (char *rest = settings->names; rest;) {
		const char *cause = add_key(settings, strsep(&rest, ","));

		if (cause) {
			*why = srampuf_reason("bad key list, at key %u: %s",
					      settings->key_count + 1, cause);
			return -EINVAL;
		}
	}
	return 0;
}

static int read_keys(struct srampuf_settings *settings, const char **why)
{
	int size;
	const char *list = of_get_property(settings->node, KEYS_PROPERTY, &size);

	if (!srampuf_tree_has(settings->node, KEYS_PROPERTY)) {
		strscpy(settings->names, keys_text, sizeof(settings->names));
	} else if (list && size > 0 && size <= sizeof(settings->names) && !list[size - 1]) {
		for (int i = 0; i < size - 1; i++)
			settings->names[i] = list[i] ?: ',';
	} else {
		*why = srampuf_reason("bad key list: %s must be strings, of %d bytes in all at most",
				      KEYS_PROPERTY, SRAMPUF_MAX_KEY_LIST);
		return -EINVAL;
	}
	return srampuf_settings_parse_keys(settings, why);
}

/* Fills in @settings, which is zeroed and borrows @node. */
int srampuf_settings_read(struct srampuf_settings *settings, struct device_node *node,
			  const char **why)
{
	settings->node = node;
	settings->has_cell = has_cell(node);
	settings->helper = !settings->has_cell && *helper_text ? helper_text : NULL;
	settings->certificate = *certificate_text ? certificate_text : NULL;
	settings->wait = DEFAULT_WAIT;

	if (bad_parameter) {
		*why = srampuf_reason("the parameter %s is empty or too long", bad_parameter);
		return -EINVAL;
	}
	if (*wait_text &&
	    (kstrtou32(wait_text, 10, &settings->wait) || settings->wait > MAX_WAIT)) {
		*why = "the parameter wait is 0 to " __stringify(MAX_WAIT) " seconds";
		return -EINVAL;
	}
	if (!name_keys(node))
		return 0;
	if (!srampuf_settings_name_helper(node)) {
		*why = "keys need helper data, from an nvmem cell or the parameter helper";
		return -EINVAL;
	}
	return read_keys(settings, why);
}
