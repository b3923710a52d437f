/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The live device. Functions fail with -EKEYREJECTED if no key came back. */
#ifndef SRAMPUF_DEVICE_H
#define SRAMPUF_DEVICE_H

#include <limits.h>

#include "base/error.h"
#include "core/kdf.h"
#include "core/regen.h"
#include "helper_set.h"

/* Stands where a capture's file name would. */
#define LIVE_NAME "the live region"

/* @unfit says why nothing may be enrolled on the region, or is empty. */
struct device_status {
	char name[NAME_MAX + 1];
	u32 region_size;
	struct srampuf_layout layout;
	u32 max_readouts;
	bool locked;
	bool wiped;
	bool capture;
	bool require_signature;
	s32 cert_keyring;
	u32 certificates;
	char unfit[SRAMPUF_MAX_REASON];
};

/**
 * struct device_early - how the work went that the driver does by itself at its start
 * @asked: whether it had any; if not, only @locked is set
 * @locked: whether srampuf is locked now
 * @error: 0 or the kernel's -errno
 * @reason: its cause
 * @outcome: only the margin. No symbols if no root came back
 * @keys: the names of those that it published, with commas between them
 */
struct device_early {
	bool asked;
	bool locked;
	int error;
	char reason[SRAMPUF_MAX_REASON];
	struct srampuf_outcome outcome;
	char keys[SRAMPUF_MAX_KEY_LIST];
};

/* @keyring is a serial or a KEY_SPEC_* value. @timeout is in seconds, and 0 is never. */
struct key_request {
	struct srampuf_key_id id;
	s32 keyring;
	u32 timeout;
};

/* @changed is false if the reading was counted already. */
struct renewal {
	struct srampuf_outcome outcome;
	bool changed;
	u32 stale_slots;
};

static inline double outcome_margin(const struct srampuf_outcome *outcome)
{
	return (double)outcome->agreement / outcome->symbols;
}

int device_status(struct device_status *status);

/* Needs no region. @early is zeroed first, which is also the answer of an older module. */
int device_early(struct device_early *early);

/* False without a device, too. */
bool device_requires_signature(void);

int device_verify(const struct srampuf_helper *helper, const struct srampuf_options *options,
		  struct srampuf_outcome *outcome);
int device_derive(const struct srampuf_helper *helper, const struct srampuf_options *options,
		  const struct key_request *key, struct srampuf_outcome *outcome, s32 *serial);

/* Folds the present reading into @blob. */
int device_renew(struct helper_blob *blob, const struct srampuf_options *options,
		 struct renewal *renewal);

/* The same, but only if the reading passes drift_check_update(), and the result gives the key. */
int device_renew_checked(struct helper_blob *blob, const struct srampuf_options *options,
			 double max_change, struct renewal *renewal);

int device_lock(bool wipe);

/* Reads raw SRAM, which needs the module parameter allow_capture=1 and a fit region. */
int device_capture(const struct device_status *status, u32 offset, u8 *data, size_t size);

#endif
