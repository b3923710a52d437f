/* SPDX-License-Identifier: (GPL-2.0 WITH Linux-syscall-note) OR MIT */
/*
 * The generic netlink family "srampuf". Requests use NLM_F_REQUEST, and each that succeeds gets
 * one reply. Errors carry an extended acknowledgment with the cause. No message holds a secret.
 * All commands but STATUS and EARLY need CAP_SYS_ADMIN in the initial user namespace. VERIFY,
 * DERIVE and RENEW wait for the work that the driver does by itself at its start.
 *
 * SRAMPUF_CMD_STATUS
 *	reply:   DEVICE, REGION_SIZE, LAYOUT, MAX_READOUTS, CERT_KEYRING, CERTIFICATES, and the
 *	         flags LOCKED, WIPED, CAPTURE, REQUIRE_SIGNATURE. Also UNFIT, if the region is
 *
 * SRAMPUF_CMD_VERIFY regenerates the root, and discards it.
 *	request: HELPER, and optionally DECODER, INPUT, LIST, READOUTS, FANO_STEP, FANO_BUDGET,
 *	         WANT_GAP
 *	reply:   AGREEMENT, SYMBOLS, CANDIDATE, MOVES, GAP if it was wanted and can be had,
 *	         BLOCKS, and the flag COUNTED
 *
 * SRAMPUF_CMD_DERIVE also links a new key "srampuf:<KEY_NAME>" into a keyring, in place of any
 * key of that type and name. The caller needs write permission on the keyring, and owns the key.
 *	request: as VERIFY, with KEY_NAME, and optionally KEY_TYPE, KEY_SIZE, KEYRING, KEY_TIMEOUT
 *	reply:   as VERIFY, with KEY_SERIAL, but without BLOCKS and COUNTED
 *
 * SRAMPUF_CMD_RENEW also folds the present reading into the weights. The keys stay the same.
 *	request: as VERIFY
 *	reply:   as VERIFY, with HELPER and STALE_SLOTS unless the reading was counted already.
 *	         The new helper data has no signature. Blocks that are damaged, and their
 *	         neighbours, keep their weights. It is for the caller to judge the rest by BLOCKS,
 *	         and to drop the result if the reading may hold content that others know
 *
 * SRAMPUF_CMD_LOCK refuses VERIFY, DERIVE, RENEW and captures until reboot, and pins the module.
 * It works before a region is found, too.
 *	request: optionally WIPE. The lock holds even if the wipe fails
 *	reply:   empty
 *
 * SRAMPUF_CMD_EARLY tells how the driver's own work at its start went. It needs no region.
 *	reply:   the flag LOCKED. ERROR if there was such work, with REASON unless that is 0.
 *	         AGREEMENT and SYMBOLS if the root came back, and KEY_NAMES if keys were published.
 *	         ERROR is EINPROGRESS until the work is done
 *
 * Errors:
 *	EKEYREJECTED	no key came back. The text says only whether the window is blank or
 *			constant. After 10 such failures, requests are delayed to one a second
 *	EBADMSG		the helper data is malformed
 *	EPROTONOSUPPORT	the helper data has a later format version
 *	EMEDIUMTYPE	the helper data is for another layout than the board's
 *	ENOKEY		the signature is wrong, untrusted, or missing though required. One that is
 *			not required is checked only if there are certificates
 *	EINVAL, ERANGE	an attribute is missing or out of range
 *	E2BIG		decoding would take more than SRAMPUF_MAX_MEMORY_USE
 *	EOPNOTSUPP	the board cannot take several readouts, the layout cannot be renewed, or
 *			the driver was built without the decoder
 *	ENOTDIR		KEYRING names no keyring
 *	EPERM, EACCES	the capability, or the permission on the keyring, is missing
 *	EKEYREVOKED	locked
 *	ENODEV		no region was found
 *	EROFS		WIPE could not write the region
 *	EAGAIN		a signal came while RENEW waited for the random number generator
 */
#ifndef _UAPI_LINUX_SRAMPUF_H
#define _UAPI_LINUX_SRAMPUF_H

#include <linux/types.h>

#define SRAMPUF_GENL_NAME "srampuf"
#define SRAMPUF_GENL_VERSION 1

#define SRAMPUF_KEY_PREFIX "srampuf:"
#define SRAMPUF_CERT_KEYRING ".srampuf"
#define SRAMPUF_MAX_NAME 128
#define SRAMPUF_MAX_REASON 320
#define SRAMPUF_MIN_KEY_SIZE 16
#define SRAMPUF_DEFAULT_KEY_SIZE 32
#define SRAMPUF_MAX_KEY_SIZE 4096
#define SRAMPUF_MAX_EARLY_KEYS 16
#define SRAMPUF_MAX_KEY_LIST 1024
#define SRAMPUF_MAX_LIST 64
#define SRAMPUF_MAX_READOUTS 16
#define SRAMPUF_DEFAULT_FANO_STEP 4
#define SRAMPUF_MAX_FANO_STEP 64
#define SRAMPUF_DEFAULT_FANO_BUDGET 10000000
#define SRAMPUF_MAX_FANO_BUDGET 1000000000
#define SRAMPUF_MAX_MEMORY_USE (64U << 20)

enum srampuf_cmd {
	SRAMPUF_CMD_UNSPEC,
	SRAMPUF_CMD_STATUS,
	SRAMPUF_CMD_VERIFY,
	SRAMPUF_CMD_DERIVE,
	SRAMPUF_CMD_RENEW,
	SRAMPUF_CMD_LOCK,
	SRAMPUF_CMD_EARLY,
};

enum srampuf_attr {
	SRAMPUF_A_UNSPEC,
	SRAMPUF_A_PAD,

	/* string: the name under /sys/bus/platform/devices */
	SRAMPUF_A_DEVICE,
	/* u32: bytes */
	SRAMPUF_A_REGION_SIZE,
	/* string: the board's layout, with every field */
	SRAMPUF_A_LAYOUT,
	/* u32: 1 unless the driver holds the SRAM's supply */
	SRAMPUF_A_MAX_READOUTS,
	/* flags */
	SRAMPUF_A_LOCKED,
	SRAMPUF_A_WIPED,
	/* flag: the module was loaded with allow_capture=1 */
	SRAMPUF_A_CAPTURE,

	/* binary: exactly the helper data, with its signature if it has one */
	SRAMPUF_A_HELPER,
	/* u32: enum srampuf_decoder */
	SRAMPUF_A_DECODER,
	/* u32: enum srampuf_input */
	SRAMPUF_A_INPUT,
	/* u32: paths to try, by default 1 */
	SRAMPUF_A_LIST,
	/* u32: readings to sum, with a power cycle between them, by default 1 */
	SRAMPUF_A_READOUTS,
	/* u32: bits */
	SRAMPUF_A_FANO_STEP,
	/* u32: moves */
	SRAMPUF_A_FANO_BUDGET,
	/* flag */
	SRAMPUF_A_WANT_GAP,

	/* u32: the margin is AGREEMENT / SYMBOLS */
	SRAMPUF_A_AGREEMENT,
	SRAMPUF_A_SYMBOLS,
	/* u32: the place of the right path in the list, from 1 */
	SRAMPUF_A_CANDIDATE,
	/* u32: the Fano decoder's work, or 0 */
	SRAMPUF_A_MOVES,
	/* u64: 4096 x ln of the likelihood ratio of the two best paths */
	SRAMPUF_A_GAP,
	/* u32: slots in or beside damage, which kept their weights */
	SRAMPUF_A_STALE_SLOTS,

	/* string: without the prefix and without control characters */
	SRAMPUF_A_KEY_NAME,
	/* u32: enum srampuf_key_type */
	SRAMPUF_A_KEY_TYPE,
	/* u32: bytes */
	SRAMPUF_A_KEY_SIZE,
	/* s32: a serial or a KEY_SPEC_* value, by default the user keyring */
	SRAMPUF_A_KEYRING,
	/* u32: seconds until the key expires; 0, the default, is never */
	SRAMPUF_A_KEY_TIMEOUT,
	/* s32 */
	SRAMPUF_A_KEY_SERIAL,

	/* flag: also zero the region */
	SRAMPUF_A_WIPE,

	/* flag: the module parameter require_signature is set */
	SRAMPUF_A_REQUIRE_SIGNATURE,
	/* s32: the serial of the keyring ".srampuf", or 0 if the kernel cannot check signatures */
	SRAMPUF_A_CERT_KEYRING,
	/* u32: keys in that keyring */
	SRAMPUF_A_CERTIFICATES,

	/*
	 * string, of at most SRAMPUF_MAX_REASON bytes with its NUL: why nothing may be enrolled on
	 * the region. Reading the capture file then fails with EMEDIUMTYPE. All commands still work
	 */
	SRAMPUF_A_UNFIT,

	/* binary: an array of struct srampuf_block, about the last readout */
	SRAMPUF_A_BLOCKS,
	/* flag: that readout is one of the last 32 that the helper data was made from */
	SRAMPUF_A_COUNTED,

	/* u32: 0 or a positive errno */
	SRAMPUF_A_ERROR,
	/* string, of at most SRAMPUF_MAX_REASON bytes with its NUL: the cause of ERROR */
	SRAMPUF_A_REASON,
	/* string, of at most SRAMPUF_MAX_KEY_LIST bytes with its NUL: names, with commas between */
	SRAMPUF_A_KEY_NAMES,

	__SRAMPUF_A_COUNT
};

#define SRAMPUF_A_MAX (__SRAMPUF_A_COUNT - 1)

#define SRAMPUF_MAX_BLOCKS 64
#define SRAMPUF_BLOCK_ONE 128
#define SRAMPUF_BLOCK_DAMAGED 255

/**
 * struct srampuf_block - part of the window. Of B blocks, block b starts at slot b x SYMBOLS / B
 * @agreement: 1 if the cells read as they were enrolled, and near 0 if they are unrelated
 * @change: of the cells known never to have changed, the share that has now; 0 only for none
 * @margin: as for the whole window
 *
 * All are in 1 / SRAMPUF_BLOCK_ONE. The arrays are for the two sides: the first cells of the pairs,
 * and the second. In a cells layout they are equal. In a groups layout they are the halves of the
 * groups, and only @change differs. A damaged side has a @change of SRAMPUF_BLOCK_DAMAGED, and all
 * else in its block is 0. A block that was blank at enrollment is all 0. In any other, no
 * @agreement is 0.
 */
struct srampuf_block {
	__u8 agreement[2];
	__u8 change[2];
	__u8 margin;
};

enum srampuf_decoder {
	/* Viterbi up to memory 16, Fano above */
	SRAMPUF_DECODER_AUTO,
	SRAMPUF_DECODER_VITERBI,
	SRAMPUF_DECODER_FANO,
};

enum srampuf_input {
	SRAMPUF_INPUT_SOFT,
	SRAMPUF_INPUT_HARD,
};

enum srampuf_key_type {
	SRAMPUF_KEY_USER,
	SRAMPUF_KEY_LOGON,
};

#endif
