// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * usage: secret-encrypt KEY <PLAIN >ENCRYPTED
 *
 * Encrypts a disk image as dm-crypt's aes-xts-plain64 would. KEY is 64 bytes, in hex.
 */
#include <endian.h>
#include <err.h>
#include <openssl/evp.h>
#include <stdint.h>

int main(int argc, char **argv)
{
	EVP_CIPHER_CTX *cipher = EVP_CIPHER_CTX_new();
	unsigned char sector[512], *key;
	long key_size;
	int size;

	key = argc == 2 ? OPENSSL_hexstr2buf(argv[1], &key_size) : NULL;
	if (!key || key_size != 64)
		errx(2, "usage: secret-encrypt KEY <PLAIN >ENCRYPTED");
	for (uint64_t number = 0; fread(sector, sizeof(sector), 1, stdin); number++) {
		const uint64_t tweak[2] = { htole64(number) };

		if (!EVP_EncryptInit(cipher, EVP_aes_256_xts(), key, (const void *)tweak) ||
		    !EVP_EncryptUpdate(cipher, sector, &size, sector, sizeof(sector)) ||
		    !fwrite(sector, sizeof(sector), 1, stdout))
			errx(1, "cannot encrypt or write a sector");
	}
	return fflush(stdout) != 0;
}
