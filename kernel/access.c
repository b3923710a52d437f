// SPDX-License-Identifier: GPL-2.0
/*
 * Access to the region: one user at a time, and none after the lock. The lock belongs to the
 * module rather than the device, so it also holds for a device that probes later.
 */
#include <linux/module.h>
#include <linux/mutex.h>
#include <linux/wait.h>

#include "internal.h"

enum {
	LOCKED,
	WIPED
};

static unsigned long state;

/* Covers the_region, the SRAM itself, its supply and switches, and the throttle. */
static DEFINE_MUTEX(region_mutex);
static struct srampuf_region *the_region;

/* Requests that have released the region, but still have the root. */
static atomic_t root_users;
static DECLARE_WAIT_QUEUE_HEAD(no_root_users);

static void unregister_region(void *unused)
{
	mutex_lock(&region_mutex);
	the_region = NULL;
	mutex_unlock(&region_mutex);
}

int srampuf_region_register(struct srampuf_region *region)
{
	bool taken;

	mutex_lock(&region_mutex);
	taken = the_region;
	if (!taken)
		the_region = region;
	mutex_unlock(&region_mutex);
	if (taken)
		return srampuf_probe_error(region->dev, -EBUSY,
					   "a system can have only one region");
	return devm_add_action_or_reset(region->dev, unregister_region, NULL);
}

/* Takes the region's mutex, for status and the wipe. The caller must not read the SRAM. */
struct srampuf_region *srampuf_region_acquire_even_if_locked(const char **why)
{
	if (mutex_lock_killable(&region_mutex))
		return ERR_PTR(-EINTR);
	if (the_region)
		return the_region;
	mutex_unlock(&region_mutex);
	*why = srampuf_probe_failure();
	return ERR_PTR(-ENODEV);
}

/* Takes the region's mutex, unless srampuf is locked. srampuf_region_release() drops it. */
struct srampuf_region *srampuf_region_acquire(const char **why)
{
	struct srampuf_region *region = srampuf_region_acquire_even_if_locked(why);

	if (!srampuf_is_locked())
		return region;
	if (!IS_ERR(region))
		srampuf_region_release();
	*why = srampuf_is_wiped() ? "srampuf is locked, and its wiped SRAM needs a power cycle" :
				    "srampuf is locked";
	return ERR_PTR(-EKEYREVOKED);
}

void srampuf_region_release(void)
{
	mutex_unlock(&region_mutex);
}

/*
 * Releases the region, but keeps srampuf_lock() waiting until srampuf_root_done(). A key cannot be
 * published with the region held: the keyring code holds its own locks while it unseals a trusted
 * key, and so while it waits for the region.
 */
void srampuf_region_release_keeping_root(void)
{
	atomic_inc(&root_users);
	srampuf_region_release();
}

void srampuf_root_done(void)
{
	if (atomic_dec_and_test(&root_users))
		wake_up_all(&no_root_users);
}

static int wipe_region(struct srampuf_region *region, const char **why)
{
	int err = srampuf_power_wait(region);

	if (err)
		return err;
	if (region->why_unfit)
		dev_warn(region->dev, "wiping as asked, although %s\n", region->why_unfit);
	if (!srampuf_region_wipe(region)) {
		*why = "srampuf is locked but not wiped: the region did not take the writes";
		return -EROFS;
	}
	set_bit(WIPED, &state);
	return 0;
}

/*
 * Sets the lock first, so that requests still waiting for the mutex will be refused, and then waits
 * for the running ones. The first call keeps its module reference, as unloading would end the lock.
 */
int srampuf_lock(bool wipe, const char **why)
{
	struct srampuf_region *region;
	int err;

	if (!try_module_get(THIS_MODULE))
		return -ENODEV;
	if (test_and_set_bit(LOCKED, &state))
		module_put(THIS_MODULE);

	region = srampuf_region_acquire_even_if_locked(why);
	if (IS_ERR(region)) {
		err = PTR_ERR(region) == -ENODEV && !wipe ? 0 : PTR_ERR(region);
	} else {
		err = wipe ? wipe_region(region, why) : 0;
		srampuf_region_release();
	}
	return wait_event_killable(no_root_users, !atomic_read(&root_users)) ? -EINTR : err;
}

bool srampuf_is_locked(void)
{
	return test_bit(LOCKED, &state);
}

bool srampuf_is_wiped(void)
{
	return test_bit(WIPED, &state);
}
