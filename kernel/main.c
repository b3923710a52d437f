// SPDX-License-Identifier: GPL-2.0
/* Keys from the power-up pattern of SRAM. The module keeps no secret between requests. */
#include <linux/module.h>

#include "internal.h"

static bool registered __initdata;

/*
 * Built in, the driver claims its region along with other drivers, but does its own work last. By
 * then deferred probes have been retried. dm-mod.create= is handled at the same level, and comes
 * later because drivers/misc is linked before drivers/md.
 */
static int __init srampuf_start(void)
{
	if (registered)
		srampuf_early_run();
	return 0;
}

#ifndef MODULE
late_initcall(srampuf_start);
#endif

static int __init srampuf_init(void)
{
	int err = srampuf_signature_init();

	if (err)
		return err;
	err = srampuf_driver_init();
	if (err)
		goto err_signature;
	err = srampuf_netlink_init();
	if (err)
		goto err_driver;
	registered = true;
	return __is_defined(MODULE) ? srampuf_start() : 0;

err_driver:
	srampuf_driver_exit();
err_signature:
	srampuf_reasons_free();
	srampuf_signature_exit();
	return err;
}
module_init(srampuf_init);

static void __exit srampuf_exit(void)
{
	srampuf_netlink_exit();
	srampuf_driver_exit();
	srampuf_early_exit();
	srampuf_reasons_free();
	srampuf_signature_exit();
}
module_exit(srampuf_exit);

MODULE_DESCRIPTION("Keys from the power-up pattern of SRAM");
MODULE_LICENSE("GPL");
MODULE_SOFTDEP("pre: hmac sha256");
