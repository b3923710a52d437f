// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "early.h"

static struct json_object *json_names(const struct device_early *early)
{
	struct json_object *names = json_object_new_array();
	char list[sizeof(early->keys)], *rest = list;

	memcpy(list, early->keys, sizeof(list));
	while (rest && *rest)
		json_object_array_add(names, json_text(strsep(&rest, ",")));
	return names;
}

void json_add_early(struct json_object *object, const struct device_early *early)
{
	struct json_object *report;

	if (!early->asked)
		return;
	report = json_object_new_object();
	json_add_bool(report, "ok", !early->error);
	json_object_object_add(report, "keys", json_names(early));
	if (early->outcome.symbols)
		json_add_real(report, "margin", outcome_margin(&early->outcome));
	if (early->error)
		json_add_text(report, "error", early->reason);
	json_object_object_add(object, "early", report);
}

void print_early(const char *label, const struct device_early *early)
{
	if (!early->asked)
		return;
	fputs(label, stdout);
	if (early->error) {
		fputs(early->error == -EINPROGRESS ? "" : "failed: ", stdout);
		print_text(stdout, early->reason);
	} else if (early->outcome.symbols) {
		fputs("published ", stdout);
		print_text(stdout, *early->keys ? early->keys : "no key");
		printf(", margin %.3f", outcome_margin(&early->outcome));
	} else {
		fputs("no helper data is set", stdout);
	}
	putchar('\n');
}
