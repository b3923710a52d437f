// SPDX-License-Identifier: GPL-2.0
/*
 * While it loads, this holds the keyring with the serial "keyring", so that no key can be linked
 * into it. It sets the parameter "held", and goes on once that is cleared, or after a minute.
 */
#include <linux/delay.h>
#include <linux/key.h>
#include <linux/module.h>

static int keyring;
module_param(keyring, int, 0444);

static bool held;
module_param(held, bool, 0644);

static int __init hold_init(void)
{
	key_ref_t ref = lookup_user_key(keyring, 0, KEY_NEED_WRITE);

	if (IS_ERR(ref))
		return PTR_ERR(ref);
	down_write(&key_ref_to_ptr(ref)->sem);
	WRITE_ONCE(held, true);
	for (int i = 0; i < 3000 && READ_ONCE(held); i++)
		msleep(20);
	up_write(&key_ref_to_ptr(ref)->sem);
	key_ref_put(ref);
	return 0;
}
module_init(hold_init);

static void __exit hold_exit(void)
{
}
module_exit(hold_exit);

MODULE_DESCRIPTION("Holds up a srampuf request as it publishes its key");
MODULE_LICENSE("GPL");
