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
/* Above the 10 s for which the driver core may defer a provider, for want of a supplier. */
#define DEFAULT_WAIT 20
#define MAX_WAIT 60

struct text_parameter {
	const char *name;
	char *text;
	size_t size;
	bool given;
};

/* A value that is too long is kept as an empty one. */
static int set_text(const char *value, const struct kernel_param *param)
{
	struct text_parameter *parameter = param->arg;

	parameter->given = true;
	if (!value || strscpy(parameter->text, value, parameter->size) < 0)
		*parameter->text = '\0';
	return 0;
}

static int get_text(char *buffer, const struct kernel_param *param)
{
	const struct text_parameter *parameter = param->arg;

	return scnprintf(buffer, PAGE_SIZE, "%s\n", parameter->text);
}

static const struct kernel_param_ops text_ops = {
	.flags = KERNEL_PARAM_OPS_FL_NOARG,
	.set = set_text,
	.get = get_text,
};

#define text_parameter(name, size)                                               \
	static char name##_text[size];                                           \
	static struct text_parameter name##_parameter = { #name, name##_text,    \
							  sizeof(name##_text) }; \
	module_param_cb(name, &text_ops, &name##_parameter, 0444)

text_parameter(helper, NAME_MAX + 1);
MODULE_PARM_DESC(helper, "Helper data to use at the start, as a name for the firmware loader");

text_parameter(keys, SRAMPUF_MAX_KEY_LIST);
MODULE_PARM_DESC(keys, "Keys to publish at the start: NAME[:TYPE[:SIZE]],...");

text_parameter(certificate, NAME_MAX + 1);
MODULE_PARM_DESC(certificate,
		 "Certificate to load at the start, as a name for the firmware loader");

text_parameter(wait, 8);
MODULE_PARM_DESC(wait, "Seconds to wait at the start for other drivers, up to 60 (default: 20)");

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
	return has_cell(node) || helper_parameter.given;
}

bool srampuf_settings_exist(const struct device_node *node)
{
	return srampuf_settings_want_lock(node) || srampuf_settings_name_helper(node) ||
	       srampuf_tree_has(node, KEYS_PROPERTY) || keys_parameter.given ||
	       srampuf_tree_has(node, SRAMPUF_CERTIFICATE_PROPERTY) || certificate_parameter.given;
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

/* The strings of the property, as a list with commas. */
static int join_keys(struct srampuf_settings *settings, const char **why)
{
	int size;
	const char *list = of_get_property(settings->node, KEYS_PROPERTY, &size);

	if (!list || size < 1 || size > sizeof(settings->names) || list[size - 1] ||
	    memchr(list, ',', size)) {
		*why = srampuf_reason("bad key list: %s takes strings with no comma, in %d bytes",
				      KEYS_PROPERTY, SRAMPUF_MAX_KEY_LIST);
		return -EINVAL;
	}
	for (int i = 0; i < size - 1; i++)
		settings->names[i] = list[i] ?: ',';
	return 0;
}

/* Sets @text to the value of @parameter, or to NULL if it has none or is @overridden. */
static int take(const struct text_parameter *parameter, bool overridden, const char **text,
		const char **why)
{
	*text = parameter->given && !overridden ? parameter->text : NULL;
	if (*text && !**text) {
		*why = srampuf_reason("the parameter %s is empty or too long", parameter->name);
		return -EINVAL;
	}
	return 0;
}

/* Fills in @settings, which is zeroed and borrows @node. */
int srampuf_settings_read(struct srampuf_settings *settings, struct device_node *node,
			  const char **why)
{
	const bool has_certificate = srampuf_tree_has(node, SRAMPUF_CERTIFICATE_PROPERTY);
	const bool has_keys = srampuf_tree_has(node, KEYS_PROPERTY);
	const char *keys, *wait;

	settings->node = node;
	settings->has_cell = has_cell(node);
	settings->wait = DEFAULT_WAIT;
	if (take(&helper_parameter, settings->has_cell, &settings->helper, why) ||
	    take(&certificate_parameter, has_certificate, &settings->certificate, why) ||
	    take(&keys_parameter, has_keys, &keys, why) || take(&wait_parameter, false, &wait, why))
		return -EINVAL;
	if (wait && (kstrtou32(wait, 10, &settings->wait) || settings->wait > MAX_WAIT)) {
		*why = "the parameter wait is 0 to " __stringify(MAX_WAIT) " seconds";
		return -EINVAL;
	}
	if (!has_keys && !keys)
		return 0;
	if (!srampuf_settings_name_helper(node)) {
		*why = "keys need helper data, from an nvmem cell or the parameter helper";
		return -EINVAL;
	}
	if (keys)
		strscpy(settings->names, keys, sizeof(settings->names));
	else if (join_keys(settings, why))
		return -EINVAL;
	return srampuf_settings_parse_keys(settings, why);
}
