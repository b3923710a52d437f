// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * usage: secret-residue DUMP CAPTURE HELPER... [NAME.blob...]
 *
 * Does with each HELPER what the module does, notes every secret on the way, and lists those of
 * which DUMP holds a piece. The key is the one named "disk". A blob is a trusted key in hex,
 * sealed under the root of the last HELPER.
 */
#define OPENSSL_SUPPRESS_DEPRECATED
#include <byteswap.h>
#include <err.h>
#include <fcntl.h>
#include <openssl/evp.h>
#include <openssl/sha.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/file.h"
#include "core/kdf.h"
#include "core/regen.h"
#include "libsrampuf/helper_set.h"

#define MAX_HELPERS 8
#define MAX_PIECE 128
#define BUCKET_BITS 20

struct piece {
	struct piece *next;
	const char *helper;
	const char *what;
	size_t size;
	u8 bytes[MAX_PIECE];
};

static struct piece *buckets[1 << BUCKET_BITS];
static struct helper_blob blobs[MAX_HELPERS];
static const char *present;
static u8 last_root[SRAMPUF_ROOT_SIZE];

static struct piece **bucket_of(const u8 *bytes)
{
	u64 word;

	memcpy(&word, bytes, sizeof(word));
	return &buckets[word * 0x9e3779b97f4a7c15 >> (64 - BUCKET_BITS)];
}

/* That includes a run of zeros. */
static bool is_public(const void *bytes, size_t size)
{
	for (size_t i = 0; i < MAX_HELPERS; i++) {
		size_t end = blobs[i].helper.size + MAX_PIECE;

		if (memmem(blobs[i].bytes, end, bytes, size))
			return true;
	}
	return false;
}

/* Pieces of @size are long enough not to turn up by chance. */
static void note(const char *what, const void *secret, size_t total, size_t size)
{
	for (const u8 *at = secret; total >= size; at += size, total -= size) {
		struct piece *piece, **bucket = bucket_of(at);

		if (is_public(at, size))
			continue;
		piece = malloc(sizeof(*piece));
		*piece = (struct piece){ *bucket, present, what, size, {} };
		memcpy(piece->bytes, at, size);
		*bucket = piece;
	}
}

/* SHA-256 holds its input and its state in words of the CPU's byte order. */
static void note_words(const char *what, const void *secret, size_t size)
{
	u32 words[SRAMPUF_MAX_BITS / 32];

	note(what, memcpy(words, secret, size), size, 8);
	for (size_t i = 0; i < size / 4; i++)
		words[i] = bswap_32(words[i]);
	note(what, words, size, 8);
}

/* The state after a padded key is as good as the key. */
static void start_hash(SHA256_CTX *state, const u8 *key, u8 pad)
{
	u8 block[SHA256_CBLOCK];

	for (size_t i = 0; i < sizeof(block); i++)
		block[i] = pad ^ (i < SRAMPUF_HASH_SIZE ? key[i] : 0);
	SHA256_Init(state);
	SHA256_Update(state, block, sizeof(block));
	if (is_public(key, SRAMPUF_HASH_SIZE))
		return;
	note_words("padded HMAC key", block, SRAMPUF_HASH_SIZE);
	note_words("HMAC state", state->h, sizeof(state->h));
}

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's names */
typeof(srampuf_hmac) __real_srampuf_hmac, __wrap_srampuf_hmac;

/* Every pad and derived key is the output of an HMAC. */
int __wrap_srampuf_hmac(const u8 *key, size_t key_size, const struct srampuf_bytes *parts,
			unsigned int count, u8 out[SRAMPUF_HASH_SIZE])
{
	u8 inner[SRAMPUF_HASH_SIZE];
	SHA256_CTX state;
	int error;

	if (key_size != SRAMPUF_HASH_SIZE)
		errx(2, "an HMAC key of %zu bytes", key_size);
	start_hash(&state, key, 0x5c);
	start_hash(&state, key, 0x36);
	for (unsigned int i = 0; i < count; i++)
		SHA256_Update(&state, parts[i].data, parts[i].size);
	SHA256_Final(inner, &state);
	note_words("inner hash", inner, sizeof(inner));

	error = __real_srampuf_hmac(key, key_size, parts, count, out);
	if (!is_public(out, SRAMPUF_HASH_SIZE))
		note_words("HMAC output", out, SRAMPUF_HASH_SIZE);
	return error;
}

/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

static void note_request(const struct srampuf_helper *helper, const u8 *window)
{
	static u8 scratch[SRAMPUF_HELPER_MAX];
	const struct srampuf_key_id id = { .name = "disk", .size = SRAMPUF_DEFAULT_KEY_SIZE };
	const struct srampuf_layout *layout = &helper->weights.layout;
	const struct srampuf_options options = {};
	struct srampuf_draft draft = {};
	struct srampuf_regen regen;
	const char *why;
	void *memory;

	if (srampuf_regen_plan(&regen, helper, &options, &why))
		errx(2, "%s", why);
	memory = malloc(regen.memory_size);
	srampuf_regen_start(&regen, memory);
	srampuf_regen_add(&regen, window);
	if (!srampuf_regen_finish(&regen)) {
		memcpy(draft.root, regen.root, sizeof(draft.root));
		srampuf_draft_count(&draft, window, srampuf_weights_window(&helper->weights));
		srampuf_derive_key(regen.root, &id, scratch);
		note("key", scratch, id.size, 8);
	}
	memcpy(last_root, regen.root, sizeof(last_root));
	note_words("root", regen.root, sizeof(regen.root));
	note_words("message", regen.messages, layout->bits / 8);
	note("codeword", regen.codeword, srampuf_code_symbols(&layout->code, layout->bits) / 8, 8);
	note("soft symbols", regen.soft, regen.codeword - (u8 *)regen.soft, 32);
	note("sums", regen.sums, srampuf_sum_count(layout) * sizeof(*regen.sums), MAX_PIECE);
	srampuf_weights_mask(&helper->weights, regen.codeword, scratch);
	note("unmasked weights", scratch, srampuf_renewal_room(helper) - SRAMPUF_HELPER_OVERHEAD,
	     MAX_PIECE);
	free(memory);
}

/* The key that seals it is the output of an HMAC. */
static void note_trusted(const char *path)
{
	const int header = 1 + SRAMPUF_SALT_SIZE, tag = 16;
	u8 prk[SRAMPUF_HASH_SIZE], sealing[32], nonce[12] = {}, key[512], *blob;
	struct srampuf_bytes info[] = { { "srampuf trusted key", 19 }, { NULL, header } };
	EVP_CIPHER_CTX *cipher = EVP_CIPHER_CTX_new();
	char hex[1024] = "";
	int key_size, rest;
	long size;

	file_read_start(path, hex, sizeof(hex) - 1);
	blob = OPENSSL_hexstr2buf(hex, &size);
	info[1].data = blob;
	if (!blob || size <= header + tag || srampuf_root_extract(last_root, prk) ||
	    srampuf_hkdf_expand(prk, info, ARRAY_SIZE(info), sealing, sizeof(sealing)) ||
	    !EVP_DecryptInit(cipher, EVP_aes_256_gcm(), sealing, nonce) ||
	    !EVP_DecryptUpdate(cipher, key, &key_size, blob + header, size - header - tag) ||
	    !EVP_CIPHER_CTX_ctrl(cipher, EVP_CTRL_GCM_SET_TAG, tag, blob + size - tag) ||
	    !EVP_DecryptFinal(cipher, key + key_size, &rest))
		errx(2, "%s does not open", path);
	note("key", key, key_size, 8);
}

static bool is_blob(const char *path)
{
	return strstr(path, ".blob");
}

static void search(const char *path)
{
	int fd = open(path, O_RDONLY);
	size_t size = fd < 0 ? 0 : lseek(fd, 0, SEEK_END);
	const u8 *dump = mmap(NULL, size, PROT_READ, MAP_PRIVATE, fd, 0);

	if (dump == MAP_FAILED)
		err(2, "%s", path);
	for (size_t i = 0; i + MAX_PIECE <= size; i++) {
		for (struct piece *piece = *bucket_of(dump + i); piece; piece = piece->next) {
			if (!memcmp(dump + i, piece->bytes, piece->size))
				printf("%s: %s at %#zx\n", piece->helper, piece->what, i);
		}
	}
}

int main(int argc, char **argv)
{
	static u8 region[1 << 20];
	const struct srampuf_weights *weights = &blobs[0].helper.weights;
	const u8 *window;

	if (argc < 4 || argc > 3 + MAX_HELPERS ||
	    file_read_start(argv[2], region, sizeof(region)) <= 0)
		errx(2, "usage: secret-residue DUMP CAPTURE HELPER...");
	for (int i = 3; i < argc; i++) {
		if (!is_blob(argv[i]) && helper_load(&blobs[i - 3], argv[i]))
			errx(2, "%s", error_message());
	}
	window = region + weights->layout.offset;
	present = "chip";
	note("window", window, srampuf_weights_window(weights), 8);
	for (int i = 3; i < argc; i++) {
		present = argv[i];
		if (is_blob(argv[i]))
			note_trusted(argv[i]);
		else
			note_request(&blobs[i - 3].helper, window);
	}
	search(argv[1]);
	return 0;
}
