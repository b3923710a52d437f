// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * usage: fail-each MODULE LAYOUT FAIL-NTH verify|derive|replace|renew
 *
 * Repeats a request, from opening its socket to closing it, with its first, second, ... call in
 * the kernel made to fail, until one gets through untouched. FAIL-NTH is /proc/self/fail-nth or a
 * file that works like it. "replace" derives a key whose name is taken.
 */
#include <fcntl.h>
#include <malloc.h>
#include <stdlib.h>
#include <unistd.h>

#include "lib/board.h"
#include "lib/subject.h"

#define DESCRIPTION SRAMPUF_KEY_PREFIX "test"
#define OLD_PAYLOAD "the old key"

static const struct srampuf_options options;
static struct key_request key = { .id = { .name = "test", .size = 40 } };
static struct subject subject;
static struct helper_blob blob;
static key_serial_t old_key, new_key;
static struct renewal renewal;

static int verify(void)
{
	return device_verify(&blob.helper, &options, &renewal.outcome);
}

static int derive(void)
{
	return device_derive(&blob.helper, &options, &key, &renewal.outcome, &new_key);
}

static int renew(void)
{
	return device_renew(&blob, &options, &renewal);
}

static const struct job {
	const char *name;
	int (*request)(void);
	bool has_old_key;
} jobs[] = {
	{ "verify", verify, true },
	{ "derive", derive, false },
	{ "replace", derive, true },
	{ "renew", renew, true },
};

static void prepare(const struct job *job)
{
	const struct helper_blob *enrolled = &subject.craft.blob;

	memcpy(blob.bytes, enrolled->bytes, enrolled->helper.size);
	if (helper_adopt(&blob, enrolled->helper.size, "copy") || keyctl_clear(subject.keyring))
		give_up("cannot start afresh");
	if (job->has_old_key)
		old_key = add_key("user", DESCRIPTION, OLD_PAYLOAD, sizeof(OLD_PAYLOAD),
				  subject.keyring);
}

static bool holds_only(key_serial_t serial)
{
	return count_keys(subject.keyring) == 1 &&
	       keyctl_search(subject.keyring, "user", DESCRIPTION, 0) == serial;
}

static bool keyring_is_untouched(void)
{
	char payload[sizeof(OLD_PAYLOAD)];

	if (!old_key)
		return !count_keys(subject.keyring);
	return holds_only(old_key) &&
	       keyctl_read(old_key, payload, sizeof(payload)) == sizeof(payload) &&
	       !memcmp(payload, OLD_PAYLOAD, sizeof(payload));
}

/* The kernel gets over some faults, so a request may succeed in spite of one. */
static const char *find_fault(const struct job *job, int code)
{
	bool renewed = memcmp(blob.bytes, subject.craft.blob.bytes, blob.helper.size);

	if (is_rejection(code))
		return "the fault was reported as a wrong chip";
	if ((code || job->request != derive) && !keyring_is_untouched())
		return "the keyring has changed";
	if (renewed != (!code && job->request == renew))
		return "the helper data does not match the result";
	if (code || job->request == verify)
		return NULL;
	if (renewed && derive())
		return "the renewed helper data gives no key";
	if (!holds_only(new_key) || !subject_key_is_right(&subject, &key.id, new_key))
		return "the key is wrong";
	return NULL;
}

/* Returns whether the request came as far as its @nth call. */
static bool run_with_fault(const struct job *job, const char *control, u32 nth, int *code)
{
	int fd = open(control, O_RDWR);
	char text[16] = {};

	if (write(fd, text, snprintf(text, sizeof(text), "%u", nth)) < 0)
		give_up("cannot write to %s", control);
	/* A request that gets no answer ends the test. */
	alarm(120);
	*code = job->request();
	if (read(fd, text, sizeof(text) - 1) <= 0 || write(fd, "0", 1) != 1)
		give_up("cannot read %s", control);
	close(fd);
	return *text == '0';
}

int main(int argc, char **argv)
{
	const struct job *job = NULL;
	u32 nth = 0, refused = 0, reached = 0, charged = 0;
	const char *fault;
	bool injected;
	int code;

	for (size_t i = 0; argc == 5 && i < ARRAY_SIZE(jobs); i++) {
		if (!strcmp(argv[4], jobs[i].name))
			job = jobs + i;
	}
	if (!job)
		return 2;
	subject_open(&subject, argv[1], argv[2]);
	key.keyring = subject.keyring;

	/* After one run the heap stays as it is, so the faults all fall on the request. */
	mallopt(M_TRIM_THRESHOLD, INT_MAX);
	mallopt(M_MMAP_MAX, 0);
	prepare(job);
	if (job->request())
		give_up("the request fails by itself");

	do {
		prepare(job);
		injected = run_with_fault(job, argv[3], ++nth, &code);
		fault = find_fault(job, code);
		if (fault)
			give_up("with call %u failing, %s", nth, fault);
		refused += !!code;
		/* Only the module's own errors end so. */
		reached += code && strstr(error_message(), "see dmesg");
		/* Before the rate limit begins to delay the requests. */
		if (code && strstr(error_message(), "cannot regenerate") && ++charged % 8 == 0)
			subject_reload(&subject);
	} while (injected);
	if (code)
		give_up("a request failed without a fault, after %u with one", nth - 1);
	if (!reached)
		give_up("none of %u faults reached the module", nth - 1);

	subject_close(&subject);
	printf("%s: %u faults, %u of which failed the request\n", job->name, nth - 1, refused);
	return 0;
}
