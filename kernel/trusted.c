// SPDX-License-Identifier: GPL-2.0
/*
 * Sealing trusted keys. The glue that makes this a source of them is a patch to the kernel, in
 * packaging/linux. A blob is
 *
 *	version (1 byte) | salt (32 bytes) | the key, encrypted | tag (16 bytes)
 *
 * The cipher is AES-256-GCM. Its key is derived from the root, the version and the salt, so it is
 * used for one blob only, and the nonce can be zero. No request from userspace can derive it.
 *
 * Each seal and unseal is a request like any other: it needs CAP_SYS_ADMIN, regenerates the root,
 * keeps no secret, and is refused after the lock.
 */
#include <crypto/aead.h>
#include <crypto/aes.h>
#include <crypto/gcm.h>
#include <keys/trusted-type.h>
#include <keys/trusted_srampuf.h>
#include <linux/capability.h>
#include <linux/of.h>
#include <linux/random.h>
#include <linux/scatterlist.h>
#include <linux/slab.h>

#include "internal.h"

#define BLOB_VERSION 1
#define BLOB_LABEL "srampuf trusted key"
#define TAG_SIZE 16

struct blob {
	u8 version;
	u8 salt[SRAMPUF_SALT_SIZE];
	u8 sealed[];
};

#define BLOB_OVERHEAD (sizeof(struct blob) + TAG_SIZE)
static_assert(BLOB_OVERHEAD + MAX_KEY_SIZE <= MAX_BLOB_SIZE);

/**
 * struct operation - one seal or unseal
 * @request: its regeneration
 * @payload: with both lengths and the blob's header set
 * @seal: whether to encrypt
 * @cipher: gets @key
 * @prk: extracted from the root
 * @key: the cipher's
 * @nonce: zero
 */
struct operation {
	struct srampuf_request request;
	struct trusted_key_payload *payload;
	bool seal;
	struct crypto_aead *cipher;
	u8 prk[SRAMPUF_HASH_SIZE];
	u8 key[AES_KEYSIZE_256];
	u8 nonce[GCM_AES_IV_SIZE];
};

static int run_cipher(struct operation *op)
{
	struct aead_request *request = aead_request_alloc(op->cipher, GFP_KERNEL);
	struct trusted_key_payload *payload = op->payload;
	struct scatterlist plain, sealed;
	int err;

	if (!request)
		return -ENOMEM;
	sg_init_one(&plain, payload->key, payload->key_len);
	sg_init_one(&sealed, ((struct blob *)payload->blob)->sealed, payload->key_len + TAG_SIZE);
	aead_request_set_callback(request, CRYPTO_TFM_REQ_MAY_SLEEP, NULL, NULL);
	aead_request_set_ad(request, 0);
	if (op->seal) {
		aead_request_set_crypt(request, &plain, &sealed, plain.length, op->nonce);
		err = crypto_aead_encrypt(request);
	} else {
		aead_request_set_crypt(request, &sealed, &plain, sealed.length, op->nonce);
		err = crypto_aead_decrypt(request);
	}
	aead_request_free(request);
	return err;
}

static int use_root(struct srampuf_request *request, const u8 *root)
{
	struct operation *op = container_of(request, struct operation, request);
	const struct srampuf_bytes info[] = {
		{ BLOB_LABEL, strlen(BLOB_LABEL) },
		{ op->payload->blob, sizeof(struct blob) },
	};
	int err = srampuf_root_extract(root, op->prk);

	if (!err)
		err = srampuf_hkdf_expand(op->prk, info, ARRAY_SIZE(info), op->key,
					  sizeof(op->key));
	if (!err)
		err = crypto_aead_setauthsize(op->cipher, TAG_SIZE);
	if (!err)
		err = crypto_aead_setkey(op->cipher, op->key, sizeof(op->key));
	if (!err)
		err = run_cipher(op);
	return err;
}

static int run_operation(struct trusted_key_payload *payload, bool seal)
{
	struct operation *op;
	int err;

	if (!capable(CAP_SYS_ADMIN))
		return -EPERM;
	op = kzalloc(sizeof(*op), GFP_KERNEL);
	if (!op)
		return -ENOMEM;
	op->payload = payload;
	op->seal = seal;
	op->request.use_root = use_root;
	/*
	 * This may wait for modprobe, so it comes before the root. A synchronous cipher leaves its
	 * key neither in an accelerator nor on another stack.
	 */
	op->cipher = crypto_alloc_aead("gcm(aes)", 0, CRYPTO_ALG_ASYNC);
	err = PTR_ERR_OR_ZERO(op->cipher);
	if (!err) {
		err = srampuf_early_helper(&op->request.helper) ?:
								  srampuf_request_run(&op->request);
		crypto_free_aead(op->cipher);
	}
	kfree_sensitive(op);
	return err;
}

bool srampuf_trusted_available(void)
{
	struct device_node *node = srampuf_tree_find_own();
	bool available = srampuf_settings_name_helper(node);

	of_node_put(node);
	return available;
}
EXPORT_SYMBOL_GPL(srampuf_trusted_available);

int srampuf_trusted_seal(struct trusted_key_payload *payload, char *options)
{
	struct blob *blob = (struct blob *)payload->blob;
	int err;

	blob->version = BLOB_VERSION;
	payload->blob_len = BLOB_OVERHEAD + payload->key_len;
	err = get_random_bytes_wait(blob->salt, sizeof(blob->salt));
	return err ?: run_operation(payload, true);
}
EXPORT_SYMBOL_GPL(srampuf_trusted_seal);

int srampuf_trusted_unseal(struct trusted_key_payload *payload, char *options)
{
	const struct blob *blob = (struct blob *)payload->blob;

	if (payload->blob_len < BLOB_OVERHEAD + MIN_KEY_SIZE ||
	    payload->blob_len > BLOB_OVERHEAD + MAX_KEY_SIZE || blob->version != BLOB_VERSION)
		return -EINVAL;
	payload->key_len = payload->blob_len - BLOB_OVERHEAD;
	return run_operation(payload, false);
}
EXPORT_SYMBOL_GPL(srampuf_trusted_unseal);
