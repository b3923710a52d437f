// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "cli/common/library.h"
#include "cli/common/report.h"
#include "cli/report/early.h"
#include "commands.h"

static int print_json(const struct srampuf_status *status, const struct device_early *early)
{
	struct json_object *object = json_object_new_object();

	json_add_text(object, "device", status->device);
	json_add_int(object, "region_bytes", status->region_bytes);
	json_add_text(object, "layout", status->layout);
	json_add_int(object, "max_readouts", status->max_readouts);
	json_add_bool(object, "allow_capture", status->flags & SRAMPUF_STATUS_ALLOW_CAPTURE);
	json_add_bool(object, "require_signature",
		      status->flags & SRAMPUF_STATUS_REQUIRE_SIGNATURE);
	json_add_int(object, "certificates", status->certificates);
	json_add_int(object, "certificate_keyring", status->certificate_keyring);
	json_add_bool(object, "locked", status->flags & SRAMPUF_STATUS_LOCKED);
	json_add_bool(object, "wiped", status->flags & SRAMPUF_STATUS_WIPED);
	json_add_bool(object, "fit", !*status->unfit_reason);
	if (*status->unfit_reason)
		json_add_text(object, "unfit_reason", status->unfit_reason);
	json_add_early(object, early);
	return json_print(object);
}

static const char *describe_state(const struct srampuf_status *status)
{
	if (status->flags & SRAMPUF_STATUS_WIPED)
		return "locked and wiped: no key comes back until a power cycle";
	return status->flags & SRAMPUF_STATUS_LOCKED ? "locked until reboot" : "ready";
}

static void print_captures(const struct srampuf_status *status)
{
	bool allowed = status->flags & SRAMPUF_STATUS_ALLOW_CAPTURE &&
		       !(status->flags & SRAMPUF_STATUS_LOCKED);

	if (*status->unfit_reason) {
		fputs("captures: refused, the region is unfit for enrollment: ", stdout);
		print_text(stdout, status->unfit_reason);
		putchar('\n');
	} else {
		printf("captures: %s\n", allowed ? "allowed" : "disabled");
	}
}

static void print_signing(const struct srampuf_status *status)
{
	printf("signing:  %s, ",
	       status->flags & SRAMPUF_STATUS_REQUIRE_SIGNATURE ? "required" : "optional");
	if (status->certificate_keyring)
		printf("%u certificate%s\n", status->certificates,
		       status->certificates == 1 ? "" : "s");
	else
		puts("but this kernel cannot check signatures");
}

static int get_status(struct srampuf_status *status)
{
	struct srampuf *puf;
	int err = srampuf_open(&puf) ?: srampuf_get_status(puf, status);

	return library_finish(puf, err);
}

/* A region that waits for the driver of its helper data has only this to say why. */
static int explain_no_region(const struct device_early *early)
{
	if (!early->error || early->error == -ENODEV)
		return -ENODEV;
	return fail(-ENODEV, "the module has found no SRAM region, and failed at start: %s",
		    early->reason);
}

static int run(int argc, char **argv)
{
	struct srampuf_status status = { .size = sizeof(status) };
	struct device_early early = {};
	struct common_options options;
	int err = parse_command(argc, argv, WITH_JSON, &options, NULL);

	err = err ?: expect_operands(argc, argv, 0, 0, NULL);
	err = err ?: device_early(&early);
	err = err ?: get_status(&status);
	if (err)
		return err == -ENODEV ? explain_no_region(&early) : err;

	if (options.json)
		return print_json(&status, &early);
	printf("device:   %s\n", status.device);
	printf("region:   %u bytes\n", status.region_bytes);
	printf("layout:   %s\n", status.layout);
	printf("readouts: %s%u\n", status.max_readouts > 1 ? "up to " : "", status.max_readouts);
	print_captures(&status);
	print_signing(&status);
	print_early("at start: ", &early);
	printf("state:    %s\n", describe_state(&status));
	return 0;
}

const struct command cmd_status = {
	.name = "status",
	.summary = "show the device, its layout and whether it is locked",
	.run = run,
	.help = "usage: srampuf status [--json]\n"
		"\n"
		"Shows the device. It needs no privilege. If the region is unfit for enrollment, it says\n"
		"why; helper data that was enrolled before still gives its keys. If the driver was\n"
		"set to publish keys or to lock by itself, it also says how that went.\n"
		"\n" JSON_HELP "\n"
		"Example:\n"
		"  srampuf status --json | jq -r .layout\n",
};
