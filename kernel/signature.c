// SPDX-License-Identifier: GPL-2.0
/*
 * Signed helper data: a PKCS#7 signature, checked against the certificates in the keyring
 * ".srampuf" before the SRAM is read. See docs/signing.md.
 */
#include <linux/cred.h>
#include <linux/module.h>
#include <linux/verification.h>

#include "internal.h"

/* Root may add certificates, and then close the keyring with keyctl_restrict_keyring(). */
#define KEYRING_PERMISSIONS                                                              \
	(KEY_POS_SEARCH | KEY_USR_VIEW | KEY_USR_READ | KEY_USR_WRITE | KEY_USR_SEARCH | \
	 KEY_USR_SETATTR)

#define NO_SUPPORT "the driver was built without SRAMPUF_SIGNATURES or SYSTEM_DATA_VERIFICATION"

static struct key *certificates;
static bool require_signature;

/* Turning the setting on pins the module, since reloading it would turn the setting off. */
static int set_require_signature(const char *value, const struct kernel_param *param)
{
	bool before = require_signature;
	int err;

	if (!try_module_get(THIS_MODULE))
		return -ENODEV;
	err = param_set_bool_enable_only(value, param);
	/* A bad value keeps a module from loading, but a built-in driver would run without it. */
	if (err && system_state == SYSTEM_BOOTING)
		require_signature = true;
	if (require_signature == before)
		module_put(THIS_MODULE);
	return err;
}

static const struct kernel_param_ops require_signature_ops = {
	.flags = KERNEL_PARAM_OPS_FL_NOARG,
	.set = set_require_signature,
	.get = param_get_bool,
};

module_param_cb(require_signature, &require_signature_ops, &require_signature, 0644);
MODULE_PARM_DESC(require_signature,
		 "Refuse helper data without a trusted signature, until reboot (default: no)");

#ifdef CONFIG_SRAMPUF_SIGNATURES
static int verify(const struct srampuf_helper *helper)
{
	return verify_pkcs7_signature(helper->header, helper->size, helper->signature.data,
				      helper->signature.size, certificates,
				      VERIFYING_UNSPECIFIED_SIGNATURE, NULL, NULL);
}
#else
static int verify(const struct srampuf_helper *helper)
{
	return -ENOPKG;
}
#endif

static const char *why_refused(int err)
{
	switch (err) {
	case -ENOKEY:
		return "the helper data's signer has no certificate in the .srampuf keyring";
	case -ENOPKG:
		return "this kernel lacks the algorithm of the helper data's signature";
	default:
		return "the helper data's signature is wrong";
	}
}

/* Every refusal is -ENOKEY: the verifier's own -EKEYREJECTED would read as "no key came back". */
int srampuf_signature_check(const struct srampuf_helper *helper, const char **why)
{
	bool checkable = helper->signature.size && srampuf_certificate_count();
	int err;

	/* While signatures are optional, one that cannot be checked counts as none. */
	if (!checkable && !srampuf_signature_required())
		return 0;

	if (!certificates) {
		*why = "signatures are required, and " NO_SUPPORT;
	} else if (!helper->signature.size) {
		*why = "signatures are required, and the helper data has none";
	} else if (!checkable) {
		*why = "signatures are required, and the .srampuf keyring has no certificate";
	} else {
		err = verify(helper);
		if (!err || err == -ENOMEM)
			return err;
		*why = why_refused(err);
	}
	return -ENOKEY;
}

/* Adds a certificate as root could, from DER. */
int srampuf_certificate_add(const void *der, size_t size, const char **why)
{
	key_ref_t key;

	if (!certificates) {
		*why = "a certificate is set, and " NO_SUPPORT;
		return -ENOPKG;
	}
	key = key_create_or_update(make_key_ref(certificates, false), "asymmetric", NULL, der, size,
				   KEY_POS_VIEW | KEY_POS_SEARCH | KEY_USR_VIEW,
				   KEY_ALLOC_NOT_IN_QUOTA);
	if (IS_ERR(key)) {
		*why = "the certificate is not X.509 in DER, or the kernel lacks its algorithm";
		return PTR_ERR(key);
	}
	key_ref_put(key);
	return 0;
}

bool srampuf_signature_required(void)
{
	return READ_ONCE(require_signature);
}

u32 srampuf_certificate_count(void)
{
	return certificates ? READ_ONCE(certificates->keys.nr_leaves_on_tree) : 0;
}

key_serial_t srampuf_certificate_keyring(void)
{
	return key_serial(certificates);
}

int __init srampuf_signature_init(void)
{
	if (!IS_ENABLED(CONFIG_SRAMPUF_SIGNATURES))
		return 0;
	certificates = keyring_alloc(SRAMPUF_CERT_KEYRING, GLOBAL_ROOT_UID, GLOBAL_ROOT_GID,
				     current_cred(), KEYRING_PERMISSIONS, KEY_ALLOC_NOT_IN_QUOTA,
				     NULL, NULL);
	return PTR_ERR_OR_ZERO(certificates);
}

void srampuf_signature_exit(void)
{
	/* Otherwise a link could keep this keyring alive, and hide that of the next load. */
	if (certificates)
		key_invalidate(certificates);
	key_put(certificates);
}
