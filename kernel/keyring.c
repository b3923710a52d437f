// SPDX-License-Identifier: GPL-2.0
/* Publishing a derived key. */
#include <keys/user-type.h>
#include <linux/cred.h>
#include <linux/key-type.h>
#include <linux/keyctl.h>
#include <linux/slab.h>

#include "internal.h"

/*
 * The key's owner may use it without possessing it, since a service has its own session keyring
 * and so possesses few keys. Nobody may write the key. A logon key cannot be read in any case.
 */
#define KEY_PERMISSIONS                                                               \
	(KEY_POS_VIEW | KEY_POS_READ | KEY_POS_SEARCH | KEY_POS_LINK | KEY_USR_VIEW | \
	 KEY_USR_READ | KEY_USR_SEARCH | KEY_USR_LINK | KEY_USR_SETATTR)

struct key *srampuf_keyring_get(key_serial_t id, const char **why)
{
	/* A session keyring made now would end with the caller, and take the key along. */
	unsigned long flags = id == KEY_SPEC_SESSION_KEYRING ? 0 : KEY_LOOKUP_CREATE;
	key_ref_t ref = lookup_user_key(id, flags, KEY_NEED_WRITE);

	switch (PTR_ERR_OR_ZERO(ref)) {
	case 0:
		if (key_ref_to_ptr(ref)->type == &key_type_keyring)
			return key_ref_to_ptr(ref);
		key_ref_put(ref);
		break;
	case -EACCES:
		*why = "no permission to write to the keyring";
		return ERR_CAST(ref);
	case -ENOMEM:
	case -EDQUOT:
		return ERR_CAST(ref);
	}
	*why = "there is no such keyring";
	return ERR_PTR(-ENOTDIR);
}

/*
 * The key is always a new one: updating one that exists would hand the secret to whoever planted
 * it. Linking comes last and replaces the old key atomically, so a failure leaves that in place.
 */
static int link_new_key(struct srampuf_request *request, const char *description, const u8 *payload)
{
	struct key_type *type = request->key.type == SRAMPUF_KEY_LOGON ? &key_type_logon :
									 &key_type_user;
	struct key *key = key_alloc(type, description, current_fsuid(), current_fsgid(),
				    current_cred(), KEY_PERMISSIONS, KEY_ALLOC_IN_QUOTA, NULL);
	int err;

	if (IS_ERR(key))
		return PTR_ERR(key);
	err = key_instantiate_and_link(key, payload, request->key.size, NULL, NULL);
	if (!err && request->timeout)
		key_set_timeout(key, request->timeout);
	if (!err)
		err = key_link(request->keyring, key);
	if (err)
		key_invalidate(key);
	request->serial = key_serial(key);
	key_put(key);
	return err;
}

int srampuf_key_publish(struct srampuf_request *request, const u8 *root)
{
	char *description = kasprintf(GFP_KERNEL, SRAMPUF_KEY_PREFIX "%s", request->key.name);
	u8 *payload = kmalloc(request->key.size, GFP_KERNEL);
	int err = -ENOMEM;

	if (description && payload)
		err = srampuf_derive_key(root, &request->key, payload);
	if (!err)
		err = link_new_key(request, description, payload);
	if (err)
		request->why = "cannot add the key to the keyring";
	kfree_sensitive(payload);
	kfree(description);
	return err;
}
