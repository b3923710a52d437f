// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Times the decoders beside other libraries and beside each other. See docs/performance.md. */
#include <err.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "bench.h"
#include "heap.h"
#include "port/simd/simd.h"

/* Every decoder has errors to correct here, and few frames are beyond it. */
#define NOISY_DB 4.0
/* No symbol is wrong here, but their weights still vary. */
#define CLEAN_DB 16.0
#define FRAMES 1000
#define MAX_ENTRIES 16
/* Two builds of the same code differ by up to this, as their loops fall in the cache lines. */
#define MOST_RELEASED_TIME 1.05

/* The decoders in one race. */
struct field {
	u32 count;
	struct contestant contestant[MAX_ENTRIES];
	struct entry {
		const struct decoder *decoder;
		void *input;
		size_t peak;
		u32 right;
	} entry[MAX_ENTRIES];
};

static u32 count_right(const struct decoder *decoder, void *context, const struct frames *frames)
{
	u32 right = 0;

	for (u32 f = 0; f < frames->count; f++) {
		bool same = true;

		decoder->run(context, f);
		for (u32 i = 0; i < FRAME_BITS; i++)
			same &= decoder->bit(context, i) == srampuf_bit(frames->sent[f], i);
		right += same;
	}
	return right;
}

/* Adds @decoder if it has the code, once it has shown that it decodes. */
static void enter(struct field *field, const struct decoder *decoder, const char *path,
		  const struct frames *frames)
{
	struct entry entry = { .decoder = decoder };
	void *context;

	if (field->count == MAX_ENTRIES || (path && simd_select(path)))
		errx(1, "no room or no path for %s", decoder->name);
	entry.input = decoder->convert ? decoder->convert(frames) : NULL;
	heap_watch();
	context = decoder->open(frames, entry.input);
	if (context)
		entry.right = count_right(decoder, context, frames);
	entry.peak = heap_peak();
	if (!context) {
		free(entry.input);
		return;
	}
	if (entry.right < frames->count - frames->count / 20)
		errx(1, "%s decodes only %u of %u frames", decoder->name, entry.right,
		     frames->count);
	field->entry[field->count] = entry;
	field->contestant[field->count++] = (struct contestant){
		.run = decoder->run,
		.context = context,
		.inputs = frames->count,
		.path = path,
	};
}

static void disband(struct field *field)
{
	for (u32 i = 0; i < field->count; i++) {
		field->entry[i].decoder->close(field->contestant[i].context);
		free(field->entry[i].input);
	}
}

static double micros(const struct field *field, u32 i)
{
	return field->contestant[i].seconds * 1e6;
}

static double kib(const struct field *field, u32 i)
{
	return (double)field->entry[i].peak / 1024;
}

/* Enters Viterbi once for each path, and returns how many there are. */
static u32 enter_paths(struct field *field, const struct frames *frames)
{
	u32 paths = 0;

	for (; simd_available(paths); paths++)
		enter(field, &own_viterbi, simd_available(paths), frames);
	return paths;
}

static void against_peers(const char *code)
{
	const struct decoder *peers[] = { &peer_osmocore, &peer_volk, &peer_fec, &peer_itpp, NULL };
	struct field field = {};
	struct frames frames;
	u32 paths;

	frames_make(&frames, code, FRAMES, NOISY_DB);
	paths = enter_paths(&field, &frames);
	for (u32 i = 0; peers[i]; i++)
		enter(&field, peers[i], NULL, &frames);
	race(field.contestant, field.count);

	printf("\n%-20s %9s %9s %9s", code, "us/frame", "peak KiB", "decoded");
	for (u32 p = 0; p < paths; p++)
		printf("  / %-6s", simd_available(p));
	for (u32 i = 0; i < field.count; i++) {
		printf("\n  %-11s %-6s %9.2f %9.1f %4u/%-4u", field.entry[i].decoder->name,
		       i < paths ? simd_available(i) : "", micros(&field, i), kib(&field, i),
		       field.entry[i].right, frames.count);
		for (u32 p = 0; p < paths; p++)
			printf("  %8.2f", micros(&field, i) / micros(&field, p));
	}
	putchar('\n');
	disband(&field);
	frames_free(&frames);
}

/* The codes are all of rate 1/2, so that only the memory changes. */
static void by_memory(void)
{
	static const char *const codes[] = { "561/753", "3645/2671", "10533/17661", "63057/44735",
					     "313327/231721" };
	struct frames frames[ARRAY_SIZE(codes)];
	struct field field = {};
	double first[MAX_ENTRIES];
	u32 paths = 0;

	for (u32 c = 0; c < ARRAY_SIZE(codes); c++) {
		frames_make(&frames[c], codes[c], c < 2 ? 20 : 2, NOISY_DB);
		paths = enter_paths(&field, &frames[c]);
	}
	race(field.contestant, field.count);

	printf("\nPicoseconds per state and step, and their ratio to memory 8\n  memory  peak KiB");
	for (u32 p = 0; p < paths; p++)
		printf(" %14s", simd_available(p));
	for (u32 c = 0; c < ARRAY_SIZE(codes); c++) {
		u32 memory = frames[c].code.memory;

		printf("\n  %6u %9.1f", memory, kib(&field, c * paths));
		for (u32 p = 0; p < paths; p++) {
			double each = micros(&field, c * paths + p) * 1e6 /
				      ((FRAME_BITS + memory) << memory);

			if (!c)
				first[p] = each;
			printf(" %9.1f %4.2f", each, each / first[p]);
		}
		frames_free(&frames[c]);
	}
	putchar('\n');
	disband(&field);
}

static void lists(const char *code, u32 count)
{
	struct frames frames;

	frames_make(&frames, code, count, NOISY_DB);
	for (u32 p = 0; simd_available(p); p++) {
		struct field field = {};

		enter(&field, &own_viterbi, simd_available(p), &frames);
		enter(&field, &own_list4, simd_available(p), &frames);
		enter(&field, &own_list64, simd_available(p), &frames);
		race(field.contestant, field.count);
		printf("  %-14s %-7s %9.2f %10.2f %10.2f %10.1f\n", code, simd_available(p),
		       micros(&field, 0), micros(&field, 1) / micros(&field, 0),
		       micros(&field, 2) / micros(&field, 0), kib(&field, 1));
		disband(&field);
	}
	frames_free(&frames);
}

static void fano(void)
{
	static const char code[] = "171127671/116541543";
	struct frames small, clean, noisy;
	struct field field = {};
	u32 paths;

	frames_make(&small, "133/171", FRAMES, CLEAN_DB);
	frames_make(&clean, code, FRAMES, CLEAN_DB);
	frames_make(&noisy, code, FRAMES, NOISY_DB);
	paths = enter_paths(&field, &small);
	enter(&field, &own_fano, NULL, &clean);
	enter(&field, &own_fano, NULL, &noisy);
	race(field.contestant, field.count);

	printf("\nFano at memory 24, and its ratio to Viterbi on 133/171\n");
	printf("  %-16s %9s %9s", "frames", "us/frame", "peak KiB");
	for (u32 p = 0; p < paths; p++)
		printf("  / %-6s", simd_available(p));
	for (u32 i = paths; i < field.count; i++) {
		printf("\n  %-16s %9.2f %9.1f", i == paths ? "clean" : "noisy", micros(&field, i),
		       kib(&field, i));
		for (u32 p = 0; p < paths; p++)
			printf("  %8.2f", micros(&field, i) / micros(&field, p));
	}
	putchar('\n');
	disband(&field);
	frames_free(&small);
	frames_free(&clean);
	frames_free(&noisy);
}

/* The first contestant's time over the second's: the median of three races. */
static double median_ratio(struct field *field)
{
	double ratio[3];

	for (u32 i = 0; i < ARRAY_SIZE(ratio); i++) {
		race(field->contestant, field->count);
		ratio[i] = micros(field, 0) / micros(field, 1);
	}
	return fmax(fmin(ratio[0], ratio[1]), fmin(fmax(ratio[0], ratio[1]), ratio[2]));
}

/* Returns the worst ratio. */
static double against_released(const char *code, u32 count)
{
	struct frames frames;
	double worst = 0;

	frames_make(&frames, code, count, NOISY_DB);
	printf("  %-14s", code);
	for (u32 p = 0; simd_available(p); p++) {
		struct field field = {};
		double ratio;

		if (released_simd_select(simd_available(p)))
			errx(1, "the release has no %s", simd_available(p));
		enter(&field, &own_viterbi, simd_available(p), &frames);
		enter(&field, &released_viterbi, NULL, &frames);
		ratio = median_ratio(&field);
		printf(" %8s %4.2f", simd_available(p), ratio);
		worst = fmax(worst, ratio);
		disband(&field);
	}
	putchar('\n');
	frames_free(&frames);
	return worst;
}

static void all_released(void)
{
	double worst;

	printf("\nViterbi's time, as a ratio to the first release's\n");
	worst = against_released("133/171", FRAMES);
	worst = fmax(worst, against_released("557/663/711", FRAMES));
	worst = fmax(worst, against_released("10533/17661", 10));
	worst = fmax(worst, against_released("313327/231721", 1));
	if (worst > MOST_RELEASED_TIME)
		errx(1, "Viterbi has become slower");
}

static void all_peers(void)
{
	printf("\nViterbi with traceback on %d-bit frames at Eb/N0 = %g dB.\n", FRAME_BITS,
	       NOISY_DB);
	printf("The last columns divide each time by that of a path of srampuf.\n");
	against_peers("133/171");
	against_peers("133/165/171");
	against_peers("557/663/711");
}

static void all_lists(void)
{
	printf("\nLists, as a ratio to plain Viterbi\n  %-14s %-7s %9s %10s %10s %10s\n", "code",
	       "path", "us/frame", "list of 4", "list of 64", "peak KiB");
	lists("133/171", FRAMES);
	lists("557/663/711", FRAMES);
	lists("3645/2671", 100);
	lists("10533/17661", 10);
	lists("63057/44735", 2);
	lists("313327/231721", 1);
}

int main(int argc, char **argv)
{
	static const struct {
		const char *name;
		void (*run)(void);
	} parts[] = {
		{ "peers", all_peers }, { "memory", by_memory },      { "lists", all_lists },
		{ "fano", fano },	{ "released", all_released },
	};
	bool known = false;

	for (u32 i = 0; argc <= 2 && i < ARRAY_SIZE(parts); i++) {
		if (argc == 2 && strcmp(argv[1], parts[i].name) != 0)
			continue;
		parts[i].run();
		known = true;
	}
	if (!known)
		errx(2, "usage: decoders [peers|memory|lists|fano|released]");
	return 0;
}
