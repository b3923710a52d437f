// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <stdlib.h>
#include <unistd.h>

#include "base/file.h"
#include "cli/common/report.h"
#include "commands.h"
#include "report/boot_record.h"
#include "report/early.h"

enum {
	OPTION_CONFIRMED = OPTION_OWN,
	OPTION_MIN_MARGIN,
	OPTION_TEXTFILE,
};

static const struct option table[] = {
	{ "confirmed", no_argument, NULL, OPTION_CONFIRMED },
	{ "min-margin", required_argument, NULL, OPTION_MIN_MARGIN },
	{ "textfile", required_argument, NULL, OPTION_TEXTFILE },
	{},
};

struct request {
	struct common_options common;
	const char *textfile;
	double min_margin;
	bool confirmed;
};

static int take_option(int option, const char *value, void *context)
{
	struct request *request = context;

	if (option == OPTION_MIN_MARGIN)
		return parse_double("--min-margin", value, 0, 1, &request->min_margin);
	if (option == OPTION_TEXTFILE) {
		request->textfile = value;
		return *value ? 0 : fail_usage("--textfile needs a file name");
	}
	request->confirmed = true;
	return 0;
}

static void add_problem(struct json_object *record)
{
	record_add_text(record, "problems", error_message());
	json_add_bool(record, "ok", false);
}

static int check_margin(const struct json_object *record, double least)
{
	struct json_object *margin = json_object_object_get(record, "margin");

	if (least && !margin)
		return fail(-EUNFIT,
			    "this boot measured no margin; that takes a helper or a volume in boot.conf that gives a key");
	if (least && json_object_get_double(margin) < least)
		return fail(-EUNFIT, "the margin of %.3f is below %g",
			    json_object_get_double(margin), least);
	return 0;
}

static int check_confirmed(const struct json_object *record)
{
	if (json_is_true(record, "confirmed"))
		return 0;
	return fail(-EUNFIT, "no cold boot has confirmed the enrollment");
}

static void add_early(struct json_object *record, const struct device_early *early)
{
	struct json_object *lowest = json_object_object_get(record, "margin");

	json_add_early(record, early);
	json_add_bool(record, "locked", early->locked);
	if (early->outcome.symbols &&
	    (!lowest || outcome_margin(&early->outcome) < json_object_get_double(lowest)))
		json_add_real(record, "margin", outcome_margin(&early->outcome));
	if (early->error == -EINPROGRESS) {
		error_record("the driver is not done with its start yet");
		add_problem(record);
	} else if (early->error) {
		error_record("the driver failed at start: %s", early->reason);
		/* The first boot of a board that enrolls itself */
		if (early->error == -ENODATA && json_is_true(record, "enrolled"))
			record_add_text(record, "warnings", error_message());
		else
			add_problem(record);
	}
}

/* What the boot recorded, and what the driver did by itself. Either will do. */
static int load(struct json_object *record, struct device_early *early)
{
	int err;

	if (device_early(early) || !early->asked)
		return record_load(record);
	err = record_load(record);
	if (err && !access(RECORD_PATH, F_OK))
		return err;
	if (err)
		json_add_bool(record, "ok", true);
	add_early(record, early);
	if (err && !early->locked) {
		error_record("neither the driver nor 'srampuf boot finish' has locked");
		add_problem(record);
	}
	return 0;
}

/* Fills in @record, and fails with its first problem. */
static int judge(const struct request *request, struct json_object *record,
		 struct device_early *early)
{
	int err = load(record, early);
	struct json_object *problem;

	if (err || check_margin(record, request->min_margin))
		add_problem(record);
	if (!err && request->confirmed && check_confirmed(record))
		add_problem(record);
	json_for_each(problem, json_object_object_get(record, "problems"))
		return fail(err ?: -EUNFIT, "%s", json_object_get_string(problem));
	return err;
}

/* The collector must never see half a file. */
static int write_textfile(const char *path, const struct json_object *record)
{
	char *text = NULL;
	size_t size;
	FILE *stream = open_memstream(&text, &size);
	int err;

	if (!stream)
		return fail_memory();
	print_boot_metrics(stream, record);
	err = fclose(stream) ? fail_memory() : file_store(path, text, size, true);
	free(text);
	return err;
}

static int report(const struct request *request, struct json_object *record,
		  const struct device_early *early, bool found)
{
	if (request->common.json)
		return json_print(json_object_get(record));
	if (request->textfile && strcmp(request->textfile, "-") != 0)
		return write_textfile(request->textfile, record);
	if (request->textfile) {
		print_boot_metrics(stdout, record);
	} else if (found) {
		print_boot_record(record);
		print_early("driver:  ", early);
	}
	return 0;
}

static int run(int argc, char **argv)
{
	struct request request = {};
	struct device_early early;
	struct saved_error verdict;
	struct json_object *record;
	int err = parse_command(argc, argv, WITH_JSON, &request.common,
				&(struct own_options){ table, take_option, &request });

	err = err ?: expect_operands(argc, argv, 0, 0, NULL);
	if (!err && request.common.json && request.textfile)
		err = fail_usage("--json and --textfile exclude each other");
	if (err)
		return err;
	record = record_new();
	if (!record)
		return fail_memory();
	error_save(&verdict, judge(&request, record, &early));
	err = report(&request, record, &early, !is_unavailable(verdict.err));
	json_object_put(record);
	return err ?: error_restore(&verdict);
}

const struct command cmd_health = {
	.name = "health",
	.summary = "tell how this boot went; for any user, and after the lock",
	.run = run,
	.help = "usage: srampuf health [OPTION...]\n"
		"\n"
		"Reports what 'srampuf boot' recorded before it locked: the margin, overwritten SRAM, the\n"
		"confirmation, and each key and volume. It adds what the driver did by itself at its start.\n"
		"The exit code is 0 for a healthy boot, 1 for any problem, and 3 if there is no record of\n"
		"either.\n"
		"\n"
		"  --min-margin X     a lower margin is a problem too\n"
		"  --confirmed        so is an enrollment that no cold boot has confirmed yet\n"
		"  --textfile FILE    write metrics for node_exporter to FILE, or -\n" JSON_HELP
		"\n"
		"Examples:\n"
		"  srampuf health --min-margin 0.8 && rauc install update.raucb\n"
		"  srampuf health --textfile /var/lib/prometheus/node-exporter/srampuf.prom\n",
};
