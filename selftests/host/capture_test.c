// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The capture reader under damage and in doubt. cli/formats.sh has the real programs' output. */
#include <ctype.h>
#include <kselftest_harness.h>

#include "capture/capture.h"
#include "cli/common/exit_code.h"
#include "model/rng.h"

#define MEMORY_SIZE 64
#define BASE 0x20000000

static int decode(struct capture *capture, const void *file, size_t size)
{
	*capture = (struct capture){ .data = malloc(size), .size = size };
	if (!capture->data)
		abort();
	memcpy(capture->data, file, size);
	return capture_decode(capture, "file", &(struct capture_format){});
}

static bool stays_raw(const u8 *memory, size_t size)
{
	struct capture capture;
	bool raw = !decode(&capture, memory, size) && capture.size == size &&
		   !memcmp(capture.data, memory, size);

	capture_free(&capture);
	return raw;
}

TEST(sram_is_raw_whatever_it_starts_with)
{
	static const char *const starts[] = {
		"",   "\xff\xfe",     "\xfe\xff", "\xef\xbb\xbf", ":10",	"S1",
		"0x", "\x1f\x8b\x08", "PK",	  "\177ELF",	  "00000000: ",
	};
	static const size_t sizes[] = { 64, 512, 4127 };
	struct rng rng = { 1 };
	u8 memory[4127];

	for (u32 ones = 15; ones <= 85; ones += 5) {
		for (size_t n = 0; n < ARRAY_SIZE(starts) * ARRAY_SIZE(sizes); n++) {
			const char *start = starts[n / ARRAY_SIZE(sizes)];
			size_t size = sizes[n % ARRAY_SIZE(sizes)];

			memset(memory, 0, size);
			for (size_t i = 0; i < 8 * size; i++)
				memory[i / 8] |= (rng_below(&rng, 100) < ones) << i % 8;
			for (size_t i = 0; start[i]; i++)
				memory[i] = start[i];
			ASSERT_TRUE(stays_raw(memory, size))
			TH_LOG("%u%% ones, case %zu", ones, n);
		}
	}
}

TEST(patterns_are_raw)
{
	static const u32 words[] = { 0xdeadbeef, 0x55aa55aa, 0x00550055, 0x00000055, 0x4b434154 };
	static u8 memory[16384];

	for (int byte = 0; byte < 256; byte++) {
		memset(memory, byte, sizeof(memory));
		/* The others could be digits. */
		ASSERT_EQ(!isxdigit(byte), stays_raw(memory, sizeof(memory)));
		for (size_t i = 0; i < sizeof(memory); i++)
			memory[i] = byte + i;
		ASSERT_TRUE(stays_raw(memory, sizeof(memory)));
	}
	for (size_t n = 0; n < ARRAY_SIZE(words); n++) {
		for (size_t i = 0; i < sizeof(memory); i++)
			memory[i] = words[n] >> i % 4 * 8;
		ASSERT_TRUE(stays_raw(memory, sizeof(memory)));
	}
	for (size_t width = 2; width <= 4; width += 2) {
		for (size_t i = 0; i < sizeof(memory); i++)
			memory[i] = i / width >> i % width * 8;
		ASSERT_TRUE(stays_raw(memory, 512));
		ASSERT_TRUE(stays_raw(memory, sizeof(memory)));
	}
}

struct style {
	const char *before;
	/* What precedes the address, if there is one. */
	const char *label;
	const char *lead;
	size_t width;
	size_t per_line;
	/* What precedes the text column, if there is one. */
	const char *gap;
	const char *after;
};

static const struct style styles[] = {
	{ "", "", " ", 2, 16, "  ", "" },
	{ "U-Boot 2024.01\n=> md.b 20000000 40\n", "", " ", 1, 16, "  ", "=> " },
	{ "", "", " ", 4, 16, "    ", "" },
	{ "Open On-Chip Debugger\n", "0x", " ", 4, 32, NULL, ">\n" },
	{ "", "0x", " ", 1, 32, NULL, "" },
	{ "", "0x", "\t0x", 4, 16, NULL, "" },
	{ "", "0x", "\t0x", 8, 16, NULL, "(gdb) quit\n" },
	{ "", NULL, " ", 1, 16, NULL, "" },
	{ "Starting\n", NULL, ",0x", 1, 8, NULL, "Finished\n" },
	{ "", NULL, "", 1, 16, NULL, "" },
};

static void print_row(FILE *out, const struct style *style, const u8 *memory, size_t at)
{
	if (style->label)
		fprintf(out, "%s%08zx:", style->label, BASE + at);
	for (size_t i = 0; i < style->per_line; i++)
		fprintf(out, "%s%02x", i % style->width ? "" : style->lead,
			memory[at + (i ^ (style->width - 1))]);
	if (style->gap) {
		fputs(style->gap, out);
		for (size_t i = at; i < at + style->per_line; i++)
			fputc(memory[i] < 0x80 && isprint(memory[i]) ? memory[i] : '.', out);
	}
	fputc('\n', out);
}

static size_t print_dump(char *text, size_t room, const struct style *style, const u8 *memory)
{
	FILE *out = fmemopen(text, room, "w");

	fputs(style->before, out);
	for (size_t at = 0; at < MEMORY_SIZE; at += style->per_line)
		print_row(out, style, memory, at);
	fputs(style->after, out);
	fclose(out);
	return strlen(text);
}

/* How many of the bytes come out right: -1 for an error, and 0 if any comes out wrong. */
static int bytes_read(const char *text, size_t size, const u8 *memory)
{
	struct capture capture;
	int count = decode(&capture, text, size) ? -1 : (int)capture.size;

	if (count > MEMORY_SIZE || (count > 0 && memcmp(capture.data, memory, count) != 0))
		count = 0;
	capture_free(&capture);
	return count;
}

TEST(noise_at_any_place_moves_no_byte)
{
	static const char noise[] = "\xfe#z\n ";
	char text[1024], damaged[1024];
	struct rng rng = { 2 };
	u8 memory[MEMORY_SIZE];

	for (size_t n = 0; n < ARRAY_SIZE(styles); n++) {
		size_t size;

		rng_fill(&rng, memory, sizeof(memory));
		memory[20] = 5;
		size = print_dump(text, sizeof(text), &styles[n], memory);
		ASSERT_EQ(MEMORY_SIZE, bytes_read(text, size, memory));
		/* The last kind of noise is that the character is lost. */
		for (size_t i = 0; i < size * sizeof(noise); i++) {
			size_t at = i / sizeof(noise), lost = !noise[i % sizeof(noise)];
			int count;

			memcpy(damaged, text, size);
			damaged[at] = noise[i % sizeof(noise)];
			memmove(damaged + at, damaged + at + lost, size - at - lost);
			count = bytes_read(damaged, size - lost, memory);
			EXPECT_TRUE(count == -1 || count == MEMORY_SIZE)
			TH_LOG("style %zu, place %zu, noise %zu: %d", n, at, i % sizeof(noise),
			       count);
		}
	}
}

TEST(a_file_cut_at_any_place_gives_no_wrong_byte)
{
	struct rng rng = { 3 };
	u8 memory[MEMORY_SIZE];
	char text[1024];

	for (size_t n = 0; n < ARRAY_SIZE(styles); n++) {
		size_t size;

		rng_fill(&rng, memory, sizeof(memory));
		memory[1] = 5;
		size = print_dump(text, sizeof(text), &styles[n], memory);
		for (size_t cut = size / 2; cut < size; cut++) {
			EXPECT_NE(0, bytes_read(text, cut, memory))
			TH_LOG("style %zu, cut at %zu", n, cut);
		}
	}
}

TEST(known_answers)
{
	static const char *const cases[][2] = {
		{ "0000: 61 62 20 31 32  ab 12\n", "ab 12" },
		{ "0000: 6162 3132  ab12\n0004: 6364  cd\n", "ab12cd" },
		{ "0000: 32316261  ab12\n0004:     6463  cd\n", "ab12cd" },
		{ "0000: 6162  ab\n0002: 2020\n", "ab  " },
		{ "000000  7c 20 7c  || ||\n000003\n", "| |" },
		{ "0x10 <a<b>::c+16>:\t0x6261\n0x12 <d>:\t0x6463\n", "abcd" },
		{ "(gdb) 0x10:\t0x61\n(gdb) 0x11:\t0x62\n(gdb) ", "ab" },
		{ "0x610x62", "ab" },
		{ "[0x61, 0xa, 0x62]", "a\nb" },
		{ "61 A 62", "a\nb" },
		{ "u32 x[] = { 0x64636261,\n0x68676665 };", "abcdefgh" },
		{ "0b01100001 0b01100010", "ab" },
		{ "0 1 1 0 0 0 0 1", "a" },
		{ "0110000101100010\n", "ab" },
		{ "01 10 11", "\x01\x10\x11" },
		{ ":020000021000EC\n:02FFFE0061623E\n:020000022000DC\n:01000000639C\n:00000001FF\n",
		  "abc" },
		{ "S1050000616237\nS5030001FB\n", "ab" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct capture capture;
		int code = decode(&capture, cases[i][0], strlen(cases[i][0]));

		EXPECT_TRUE(!code && capture.size == strlen(cases[i][1]) &&
			    !memcmp(capture.data, cases[i][1], capture.size))
		TH_LOG("case %zu: %s", i, code ? error_message() : "wrong bytes");
		capture_free(&capture);
	}
}

TEST(known_refusals)
{
	static const char *const cases[][2] = {
		{ "0000: 8182 8384\n", "line 1: this can be bytes from xxd or words" },
		{ "8182 8384\n", "line 1: these can be words or bytes" },
		{ "0x1000 0x8182\n0x1002 0x8384\n0x1004 0x8586\n", "line 1: the first column" },
		{ "011000010110\n001001100011\n", "line 1: these can be binary or hex" },
		{ "01100001\n01100010\n01103011\n", "line 3: garbled" },
		{ "01100001\n0110001\n", "line 2: garbled" },
		{ "0110x001\n01100010\n", "line 1: looks like garbled" },
		{ "01 62 6\n", "line 1: garbled" },
		{ "61 62 63\n64 65\n66 67 68\n", "line 2: not as long as line 1" },
		{ "12 200 7\n", "line 1: garbled" },
		{ "=> md.b $a 8\r0000: 61 62 63 64  abcd\n0004: 61 62 63 64  abcd\n",
		  "line 1: looks like" },
		{ "0x10:\t72\t12\n", "line 1: text that is" },
		{ "0x10:\t0x61\n0x11:\tCannot access memory at address 0x11\n",
		  "line 2: looks like" },
		{ "0000: 61 62  ab\n0002: 63 65  cd\n", "line 2: the digits do not match" },
		{ "0000: 00 00  ..\n*\n0005: 61 62  ab\n", "line 3: a gap" },
		{ "0000: 00 00  ..\n*\n", "line 2: no address follows" },
		{ "000000  00  |.|\n*\n4000001\n", "line 3: the capture grows over" },
		{ "000000  00 00 00  |...|\n*\nffffffffffffffff\n",
		  "line 3: the capture grows over" },
		{ "0000000 6261\n0000002\n0000000 6261\n", "line 3: data after the end" },
		{ ":020000021000EC\n:02FFFF0061623D\n:00000001FF\n", "line 2: the record wraps" },
		{ ":00000006FA\n", "line 1: not a record" },
		{ ":01000000639C\n:00000001FF\n:01000100639B\n", "line 3: a record after the end" },
		{ "S1050000616237\nS5030002FA\n", "line 2: the count differs" },
		{ "S304000000FB\n", "line 1: not an S-record" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct capture capture;
		int code = decode(&capture, cases[i][0], strlen(cases[i][0]));

		EXPECT_TRUE(exit_code(code) == EXIT_USAGE && strstr(error_message(), cases[i][1]))
		TH_LOG("case %zu: %s", i, code ? error_message() : "accepted");
		capture_free(&capture);
	}
}

TEST_HARNESS_MAIN
