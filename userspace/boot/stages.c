// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "stages.h"

#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>

#include "helper.h"
#include "keys.h"
#include "module.h"
#include "record.h"
#include "systemd.h"
#include "upkeep.h"
#include "volumes.h"
#include "worker.h"

/* The driver may have locked by itself, before any stage. */
static bool is_closed(void)
{
	struct device_early early;

	return state_has(STATE_CLOSED, NULL) ||
	       (!device_early(&early) && early.asked && early.locked);
}

static void report_settings(struct boot *boot)
{
	struct json_object *error;

	json_for_each(error, boot->config.errors)
		boot_report(boot, BOOT_FAILURE, "%s", json_object_get_string(error));
}

static void do_everything(struct boot *boot)
{
	volumes_open(boot);
	keys_publish(boot);
	upkeep(boot);
}

static void report_missed(struct boot *boot)
{
	const struct boot_config *config = &boot->config;

	for (u32 i = 0; i < config->key_count; i++) {
		if (!state_has(STATE_PUBLISHED, config->keys[i].setting))
			boot_report(boot, BOOT_PROBLEM,
				    "publishing no %skeys, since this boot locked early",
				    state_has(STATE_PUBLISHED, NULL) ? "more " : "");
	}
	for (u32 i = 0; i < config->volume_count; i++) {
		if (!state_has(STATE_OPENED, config->volumes[i].name))
			boot_report(boot, BOOT_PROBLEM,
				    "the volume %s stays closed, since this boot locked early",
				    config->volumes[i].name);
	}
}

static void close_boot(struct boot *boot)
{
	const bool early = is_closed();

	/* What the stage that locked has found out cannot be found out again. */
	if (early)
		record_load(boot->record);
	report_settings(boot);
	if (early)
		report_missed(boot);
	else
		worker_run(boot, do_everything);
	module_lock(boot);
	if (record_store(boot->record, &boot->config))
		boot_say("%s", error_message());
}

static void say_why_not_open(const char *device)
{
	if (volumes_check(device))
		boot_say("%s", error_message());
}

static void explain_questions(struct boot *boot)
{
	(void)boot;
	systemd_list_questions(say_why_not_open);
}

static void explain_device(struct boot *boot)
{
	say_why_not_open(boot->operands[0]);
}

void stage_load(struct boot *boot)
{
	module_load(boot);
}

void stage_open(struct boot *boot)
{
	if (!boot->config.volume_count)
		return;
	if (is_closed())
		boot_report(boot, BOOT_FAILURE, "opening no volume, since this boot has locked");
	else
		worker_run(boot, volumes_open);
}

void stage_finish(struct boot *boot)
{
	module_load(boot);
	if (!is_closed())
		systemd_await_volumes(boot);
	close_boot(boot);
}

/* All else, and helper data that is not mounted yet, is left to the units. */
static void publish_if_present(struct boot *boot)
{
	if (helper_is_present(boot))
		keys_publish(boot);
}

void stage_leave(struct boot *boot)
{
	const struct boot_config *config = &boot->config;

	boot->root = boot->operands[0];
	if (config->lock == LOCK_INITRAMFS || config->unit_masked || is_closed() ||
	    !systemd_will_lock(boot->root, boot->operands[1]))
		close_boot(boot);
	else if (config->key_count)
		worker_run(boot, publish_if_present);
}

void stage_prompt(struct boot *boot)
{
	if (!is_closed()) {
		systemd_await_volumes(boot);
		worker_run(boot, explain_questions);
	}
	/* No keys from an initramfs: whoever types the passphrase may have swapped the root. */
	if (!access("/etc/initrd-release", F_OK))
		module_lock(boot);
	else
		close_boot(boot);
}

void stage_lock(struct boot *boot)
{
	if (boot->operands[0] && !is_closed())
		worker_run(boot, explain_device);
	module_lock(boot);
}

bool stage_run(stage_function *stage, char *const *operands)
{
	/* Neither someone at the console nor a log that has gone may keep the lock from coming. */
	static const int ignored[] = { SIGHUP, SIGINT, SIGQUIT, SIGPIPE, SIGTERM, SIGTSTP };
	struct boot boot = { .operands = operands, .record = record_new() };

	for (size_t i = 0; i < ARRAY_SIZE(ignored); i++)
		signal(ignored[i], SIG_IGN);
	/* The record is for every user. */
	umask(022);
	config_load(&boot.config, boot_config_path);
	config_apply_cmdline(&boot.config);
	stage(&boot);
	json_object_put(boot.record);
	config_free(&boot.config);
	return !boot.failed;
}
