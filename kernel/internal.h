/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _SRAMPUF_INTERNAL_H
#define _SRAMPUF_INTERNAL_H

#include <linux/device.h>
#include <linux/ioport.h>
#include <linux/key.h>

#include "compat.h"
#include "core/kdf.h"
#include "core/regen.h"

#define SRAMPUF_COMPATIBLE "srampuf"
#define SRAMPUF_CERTIFICATE_PROPERTY "srampuf,certificate"

/**
 * struct srampuf_region - the system's one SRAM region
 * @dev: its platform device
 * @node: the reserved memory or the mmio-sram child that describes it, or NULL
 * @sram: the parent of such a child, or NULL
 * @range: its physical addresses
 * @words: the mapping of the aligned 32-bit words that hold @range
 * @size: in bytes
 * @layout: the board's layout
 * @supply: the regulator, if the driver alone holds it
 * @supply_on: whether the driver has @supply enabled
 * @why_no_cycle: why the SRAM cannot be power-cycled, or NULL
 * @off_time_ms: how long a power cycle leaves the supply off
 * @switches: the buses, power domains, clocks and resets that it needs
 * @wait_timed_out: whether a request has waited in vain for one of them
 * @why_unfit: why its description makes it unfit for enrollment, or NULL
 * @why_logged: the last reason for being unfit that went to the log
 */
struct srampuf_region {
	struct device *dev;
	struct device_node *node;
	struct device_node *sram;
	struct resource range;
	void __iomem *words;
	u32 size;
	struct srampuf_layout layout;
	struct regulator *supply;
	bool supply_on;
	const char *why_no_cycle;
	u32 off_time_ms;
	struct list_head switches;
	bool wait_timed_out;
	const char *why_unfit;
	const char *why_logged;
};

/**
 * struct srampuf_request - one regeneration, and what is to be done with the root
 * @helper: the validated helper data
 * @options: the caller's choices
 * @use_root: if set, is called on success with the region released. Without it, the outcome gets
 *	a map
 * @key: the key for srampuf_key_publish()
 * @keyring: where to link it
 * @timeout: its life in seconds, or 0
 * @renewed: if set, srampuf_renewal_room() bytes for renewed helper data
 * @outcome: set on success, as are the next three
 * @serial: of the key
 * @changed: whether @renewed was written
 * @stale_slots: slots that renewal left out
 * @why: the cause of a failure, if there is more to say than the errno
 */
struct srampuf_request {
	struct srampuf_helper helper;
	struct srampuf_options options;
	int (*use_root)(struct srampuf_request *request, const u8 *root);
	struct srampuf_key_id key;
	struct key *keyring;
	u32 timeout;
	u8 *renewed;

	struct srampuf_outcome outcome;
	key_serial_t serial;
	bool changed;
	u32 stale_slots;
	const char *why;
};

/**
 * struct srampuf_early_report - how the driver's own work at the start went
 * @asked: whether it had any
 * @err: 0 or -errno
 * @why: the cause of @err
 * @agreement: of the regeneration, if there was one and it succeeded
 * @symbols: likewise
 * @keys: the names of the keys that were published, with commas between them
 */
struct srampuf_early_report {
	bool asked;
	int err;
	const char *why;
	u32 agreement;
	u32 symbols;
	char keys[SRAMPUF_MAX_KEY_LIST];
};

/* Unlike dev->driver, this is false during the probe. */
static inline bool srampuf_device_is_bound(const struct device *dev)
{
	return READ_ONCE(dev->links.status) == DL_DEV_DRIVER_BOUND;
}

/* access.c */
int srampuf_region_register(struct srampuf_region *region);
struct srampuf_region *srampuf_region_acquire_even_if_locked(const char **why);
struct srampuf_region *srampuf_region_acquire(const char **why);
void srampuf_region_release(void);
void srampuf_region_release_keeping_root(void);
void srampuf_root_done(void);
int srampuf_lock(bool wipe, const char **why);
bool srampuf_is_locked(void);
bool srampuf_is_wiped(void);

/* capture.c */
#ifdef CONFIG_SRAMPUF_CAPTURE
int srampuf_capture_init(struct srampuf_region *region);
bool srampuf_capture_allowed(void);
#else
static inline int srampuf_capture_init(struct srampuf_region *region)
{
	return 0;
}

static inline bool srampuf_capture_allowed(void)
{
	return false;
}
#endif

/* decoders.c */
int srampuf_decoders_check(struct srampuf_options *options, const char **why);

/* crypto.c */
int srampuf_hmac_begin(void);
void srampuf_hmac_end(void);

/* driver.c */
int srampuf_driver_init(void);
void srampuf_driver_exit(void);

/* early.c */
void srampuf_early_run(void);
void srampuf_early_probe(const struct device *dev);
void srampuf_early_exit(void);
int srampuf_early_wait(void);
const struct srampuf_early_report *srampuf_early_report_lock(void);
void srampuf_early_report_unlock(void);
int srampuf_early_helper(struct srampuf_helper *helper);

/* fitness.c */
void srampuf_fitness_init(struct srampuf_region *region);
const char *srampuf_fitness_check(struct srampuf_region *region);

/* holder.c */
const char *srampuf_why_busy(struct resource *range);

/* io.c */
void srampuf_region_read(const struct srampuf_region *region, u32 offset, void *buffer, u32 size);
bool srampuf_region_wipe(const struct srampuf_region *region);

/* keyring.c */
struct key *srampuf_keyring_get(key_serial_t id, const char **why);
int srampuf_key_publish(struct srampuf_request *request, const u8 *root);

/* map.c */
int srampuf_region_map(struct srampuf_region *region);

/* netlink.c */
int srampuf_netlink_init(void);
void srampuf_netlink_exit(void);

/* power.c */
int srampuf_power_init(struct srampuf_region *region);
const char *srampuf_power_retry(struct srampuf_region *region);
int srampuf_power_wait(struct srampuf_region *region);

/* reason.c */
__printf(1, 2) const char *srampuf_reason(const char *format, ...);
__printf(3, 4) int srampuf_probe_error(struct device *dev, int err, const char *format, ...);
const char *srampuf_probe_failure(void);
bool srampuf_probe_failed(void);
void srampuf_reasons_free(void);

/* request.c */
int srampuf_request_run(struct srampuf_request *request);

/* settings.c */
bool srampuf_settings_want_lock(const struct device_node *node);
bool srampuf_settings_name_helper(const struct device_node *node);

/* signature.c */
int srampuf_signature_init(void);
void srampuf_signature_exit(void);
int srampuf_signature_check(const struct srampuf_helper *helper, const char **why);
bool srampuf_signature_required(void);
int srampuf_certificate_add(const void *der, size_t size, const char **why);
u32 srampuf_certificate_count(void);
key_serial_t srampuf_certificate_keyring(void);

/* stack.c */
void srampuf_stack_wipe(void);

/* supply.c */
int srampuf_supply_init(struct srampuf_region *region);
int srampuf_power_cycle(struct srampuf_region *region, const char **why);

/* throttle.c */
int srampuf_throttle_charge(void);
void srampuf_throttle_refund(void);

/* tree.c */
struct device_node *srampuf_tree_find_own(void);
bool srampuf_tree_has(const struct device_node *node, const char *property);
struct device_node *srampuf_tree_find_disabled(struct device_node *node);
bool srampuf_tree_is_enabled(struct device_node *node);
struct device_node *srampuf_tree_find_user(struct device_node *memory);
struct device_node *srampuf_tree_find_overlap(const struct srampuf_region *region,
					      struct resource *bank);
struct device_node *srampuf_tree_find_bus(const struct resource *range);

#endif
