// SPDX-License-Identifier: GPL-2.0
/*
 * Explanations that name nodes and drivers. A netlink error keeps only a pointer to its text, so
 * each one stays until the module is unloaded. Equal texts share a copy, so there are few.
 */
#include <linux/list.h>
#include <linux/mutex.h>
#include <linux/slab.h>

#include "internal.h"

struct reason {
	struct list_head link;
	char text[];
};

static DEFINE_MUTEX(reasons_mutex);
static LIST_HEAD(reasons);
static const char *probe_failure = "the module has found no SRAM region";
static bool probe_failed;

static const char *find_or_add_reason(const char *text)
{
	size_t size = strlen(text) + 1;
	struct reason *reason;

	list_for_each_entry(reason, &reasons, link) {
		if (!strcmp(reason->text, text))
			return reason->text;
	}
	reason = kmalloc(struct_size(reason, text, size), GFP_KERNEL);
	if (!reason)
		return NULL;
	memcpy(reason->text, text, size);
	list_add(&reason->link, &reasons);
	return reason->text;
}

/* Never returns NULL, which callers would take for "nothing is wrong". */
const char *srampuf_reason(const char *format, ...)
{
	char text[SRAMPUF_MAX_REASON];
	const char *kept;
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);

	mutex_lock(&reasons_mutex);
	kept = find_or_add_reason(text);
	mutex_unlock(&reasons_mutex);
	return kept ?: "there is no memory left to say why";
}

/* Like dev_err_probe(), but requests that find no region give the reason too. */
int srampuf_probe_error(struct device *dev, int err, const char *format, ...)
{
	va_list arguments;
	struct va_format cause = { .fmt = format, .va = &arguments };

	va_start(arguments, format);
	WRITE_ONCE(probe_failure,
		   srampuf_reason("the module has found no SRAM region: %pV", &cause));
	WRITE_ONCE(probe_failed, err != -EPROBE_DEFER);
	err = dev_err_probe(dev, err, "%pV\n", &cause);
	va_end(arguments);
	return err;
}

const char *srampuf_probe_failure(void)
{
	return READ_ONCE(probe_failure);
}

/* Whether the last probe failed for good, so that waiting for the region is of no use. */
bool srampuf_probe_failed(void)
{
	return READ_ONCE(probe_failed);
}

void srampuf_reasons_free(void)
{
	struct reason *reason, *next;

	list_for_each_entry_safe(reason, next, &reasons, link)
		kfree(reason);
}
