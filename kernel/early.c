// SPDX-License-Identifier: GPL-2.0
/*
 * Keys before userspace: when it starts, the driver can fetch helper data, publish keys in root's
 * user keyring and lock, all by itself. See docs/early.md.
 *
 * This is not part of the probe, because it must also lock if the probe fails or never runs. It is
 * a work item, and so has the kernel's credentials and gets no signal, whoever loads the module.
 * Whatever would read the SRAM waits until it is done.
 */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/keyctl.h>
#include <linux/of.h>
#include <linux/slab.h>
#include <linux/wait.h>
#include <linux/workqueue.h>

#include "early.h"

/**
 * struct job - the work
 * @settings: what to do
 * @request: the one regeneration that gives all the keys
 * @report: how it went
 */
struct job {
	struct srampuf_settings settings;
	struct srampuf_request request;
	struct srampuf_early_report report;
};

/* Runs of the work that are still to end, and 1 until the first is queued. */
static atomic_t pending = ATOMIC_INIT(1);
static DECLARE_WAIT_QUEUE_HEAD(none_pending);
static bool has_run, had_node;

/* Covers the next two. The helper data is public, and is kept for trusted keys. */
static DEFINE_MUTEX(report_mutex);
static struct srampuf_early_report last_report;
static struct srampuf_helper kept_helper;

static int publish_keys(struct srampuf_request *request, const u8 *root)
{
	struct job *job = container_of(request, struct job, request);
	char *list = job->report.keys;
	size_t used = 0;
	int err;

	for (u32 i = 0; i < job->settings.key_count; i++) {
		request->key = job->settings.keys[i];
		err = srampuf_key_publish(request, root);
		if (err)
			return err;
		used += scnprintf(list + used, sizeof(job->report.keys) - used, "%s%s",
				  i ? "," : "", request->key.name);
	}
	return 0;
}

static int get_keys(struct job *job, struct device_node *node)
{
	struct srampuf_request *request = &job->request;
	/* This comes first, since userspace may need it all the more after a failure. */
	int err = srampuf_fetch_tree_certificate(node, &request->why);

	if (!err)
		err = srampuf_settings_read(&job->settings, node, &request->why);
	if (!err)
		err = srampuf_fetch(&job->settings, &request->helper, &request->why);
	if (err || !request->helper.header)
		return err;
	request->keyring = srampuf_keyring_get(KEY_SPEC_USER_KEYRING, &request->why);
	if (IS_ERR(request->keyring))
		return PTR_ERR(request->keyring);
	request->use_root = publish_keys;
	err = srampuf_request_run(request);
	key_put(request->keyring);
	if (err)
		return err;
	job->report.agreement = request->outcome.agreement;
	job->report.symbols = request->outcome.symbols;
	return 0;
}

static void log_report(const struct srampuf_early_report *report)
{
	const char *state = srampuf_is_locked() ? "locked" : "not locked";
	u32 margin = report->symbols ? report->agreement * 1000 / report->symbols : 0;

	if (report->err)
		pr_err("failed at start: %s; %s\n", report->why, state);
	else if (report->symbols)
		pr_info("published %s at start, margin %u.%03u; %s\n",
			*report->keys ? report->keys : "no key", margin / 1000, margin % 1000,
			state);
	else
		pr_info("no helper data is set; %s\n", state);
}

static void report_start(void)
{
	mutex_lock(&report_mutex);
	last_report.asked = true;
	last_report.err = -EINPROGRESS;
	last_report.why = "not done yet";
	mutex_unlock(&report_mutex);
}

static void run_job(struct device_node *node)
{
	struct job *job = kzalloc(sizeof(*job), GFP_KERNEL);
	const char *why, *ignored;
	int err;

	report_start();
	err = job ? get_keys(job, node) : -ENOMEM;
	why = job ? job->request.why : NULL;
	if (srampuf_settings_want_lock(node))
		srampuf_lock(false, &ignored);

	mutex_lock(&report_mutex);
	if (job)
		last_report = job->report;
	last_report.asked = true;
	last_report.err = err;
	last_report.why = err ? why ?: srampuf_reason("error %d", err) : NULL;
	log_report(&last_report);
	if (job && !err && IS_ENABLED(CONFIG_TRUSTED_KEYS_SRAMPUF) && !kept_helper.header)
		kept_helper = job->request.helper;
	else if (job)
		kfree(job->request.helper.header);
	mutex_unlock(&report_mutex);
	kfree(job);
}

static void end_run(void)
{
	if (atomic_dec_and_test(&pending))
		wake_up_all(&none_pending);
}

static void early_work_fn(struct work_struct *work)
{
	struct device_node *node = srampuf_tree_find_own();

	WRITE_ONCE(had_node, !!node);
	/* A node that appears after the lock is too late to change the report. */
	if (srampuf_settings_exist(node) && !(srampuf_is_locked() && last_report.asked))
		run_job(node);
	of_node_put(node);
	end_run();
}

static DECLARE_WORK(early_work, early_work_fn);

static void queue_run(void)
{
	atomic_inc(&pending);
	if (!queue_work(system_long_wq, &early_work))
		end_run();
}

void __init srampuf_early_run(void)
{
	WRITE_ONCE(has_run, true);
	queue_run();
	end_run();
	flush_work(&early_work);
}

/* An overlay may bring the node, and its settings, after the start. */
void srampuf_early_probe(const struct device *dev)
{
	if (dev->of_node && READ_ONCE(has_run) && !READ_ONCE(had_node))
		queue_run();
}

void __exit srampuf_early_exit(void)
{
	cancel_work_sync(&early_work);
	kfree(kept_helper.header);
}

/* Returns 0 once the driver has done its own work, which may have locked it, or -EINTR. */
int srampuf_early_wait(void)
{
	return wait_event_killable(none_pending, !atomic_read(&pending)) ? -EINTR : 0;
}

const struct srampuf_early_report *srampuf_early_report_lock(void)
{
	mutex_lock(&report_mutex);
	return &last_report;
}

void srampuf_early_report_unlock(void)
{
	mutex_unlock(&report_mutex);
}

/* The helper data that gave a key at the start, which stays until unloading; or -EKEYREJECTED. */
int srampuf_early_helper(struct srampuf_helper *helper)
{
	if (srampuf_early_wait())
		return -EINTR;
	mutex_lock(&report_mutex);
	*helper = kept_helper;
	mutex_unlock(&report_mutex);
	return helper->header ? 0 : -EKEYREJECTED;
}
