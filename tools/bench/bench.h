/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What the benchmarks share. Any failure ends the program with a message. */
#ifndef SRAMPUF_BENCH_H
#define SRAMPUF_BENCH_H

#include "core/coding/decode.h"

#define FRAME_BITS 256

/* A contestant does a job. Its index tells which of the job's inputs to take. */
struct contestant {
	void (*run)(void *context, u32 index);
	void *context;
	u32 inputs, next;
	/* The vector path to select first, or NULL. */
	const char *path;
	/* Set by race(): thread CPU time of one run in the best round. */
	double seconds;
};

/* Lets the contestants take turns, so that each meets the same changes of load and clock. */
void race(struct contestant *contestants, u32 count);

void *allocate(size_t size);

/* Codewords in Gaussian noise. Each decoder converts them to its own format before it is timed. */
struct frames {
	struct srampuf_code code;
	u32 count, symbols, scale;
	u8 (*sent)[FRAME_BITS / 8];
	s8 *soft;
};

/* @ebn0 is the energy per bit over the noise density, in dB. */
void frames_make(struct frames *frames, const char *code, u32 count, double ebn0);
void frames_free(struct frames *frames);

/* As bytes from 0 for a sure 0 to 255 for a sure 1. */
void *frames_unsigned(const struct frames *frames);

/* A generator with the current input at bit 0, as most libraries want it. */
u32 reversed_poly(const struct srampuf_code *code, u32 output);

/**
 * struct decoder - a decoder as its users would call it
 * @name: for the tables
 * @convert: makes the input for all frames in one allocation, or is NULL if they suit as they are
 * @open: sets up all that lasts from frame to frame, or returns NULL if it lacks the code
 * @run: decodes one frame, with traceback
 * @bit: a bit of the last message
 * @close: undoes @open
 */
struct decoder {
	const char *name;
	void *(*convert)(const struct frames *frames);
	void *(*open)(const struct frames *frames, void *input);
	void (*run)(void *context, u32 index);
	int (*bit)(void *context, u32 index);
	void (*close)(void *context);
};

extern const struct decoder own_viterbi, own_list4, own_list64, own_fano;
extern const struct decoder peer_osmocore, peer_fec, peer_volk, peer_itpp;

/* own_viterbi and simd_select() of the first release. */
extern const struct decoder released_viterbi;
int released_simd_select(const char *name);

#endif
