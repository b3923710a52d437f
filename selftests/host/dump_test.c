// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Files that only seem to be a capture, and the probes and boot loaders that the tests cannot run.
 * Each case is tried on several memories, of different sizes and bias.
 */
#include <kselftest_harness.h>

#include "capture/capture.h"
#include "lib/cells.h"

/* The formats of the programs are in tables. */
#pragma GCC diagnostic ignored "-Wformat-nonliteral"

#define BASE 0x20000000
#define LARGEST 16384

static const struct capture_format automatic = {};
static const struct capture_format little = { .endian_given = true };
static const struct capture_format big = { .endian_given = true, .big_endian = true };
static const struct capture_format hex = { .kind = CAPTURE_HEX };
static const struct capture_format raw = { .kind = CAPTURE_RAW };

struct bench {
	struct rng rng;
	u8 memory[LARGEST];
	size_t size;
	/* The file is written to @out, and then read from @file. */
	FILE *out;
	char *file;
	size_t length;
};

FIXTURE(dump) {
	struct bench bench;
};

FIXTURE_VARIANT(dump) {
	u64 seed;
	size_t size;
	u32 ones;
};

/* clang-format off */
FIXTURE_VARIANT_ADD(dump, small) { 11, 3200, 32 };
FIXTURE_VARIANT_ADD(dump, leans_to_0) { 12, 4096, 26 };
FIXTURE_VARIANT_ADD(dump, leans_to_1) { 13, 8192, 36 };
/* clang-format on */

FIXTURE_SETUP(dump)
{
	struct bench *bench = &self->bench;

	bench->rng = (struct rng){ variant->seed };
	bench->size = variant->size;
	cells_fill(&bench->rng, bench->memory, LARGEST, variant->ones);
}

FIXTURE_TEARDOWN(dump)
{
	struct bench *bench = &self->bench;

	if (bench->out)
		fclose(bench->out);
	free(bench->file);
}

static FILE *new_file(struct bench *bench)
{
	if (bench->out)
		fclose(bench->out);
	free(bench->file);
	bench->out = open_memstream(&bench->file, &bench->length);
	if (!bench->out)
		abort();
	return bench->out;
}

static int decode(struct bench *bench, struct capture *capture, const struct capture_format *format)
{
	fflush(bench->out);
	*capture = (struct capture){ .data = malloc(bench->length), .size = bench->length };
	if (!capture->data)
		abort();
	memcpy(capture->data, bench->file, bench->length);
	return capture_decode(capture, "file", format);
}

static bool gives_bytes(struct bench *bench, const struct capture_format *format, const void *bytes,
			size_t size)
{
	struct capture capture;
	int err = decode(bench, &capture, format);
	bool same = !err && capture.size == size && !memcmp(capture.data, bytes, size);

	if (!same)
		printf("# %s\n", err ? error_message() : "wrong bytes");
	capture_free(&capture);
	return same;
}

static bool gives(struct bench *bench, const struct capture_format *format)
{
	return gives_bytes(bench, format, bench->memory, bench->size);
}

static bool refuses(struct bench *bench, const struct capture_format *format, const char *cause)
{
	struct capture capture;
	int err = decode(bench, &capture, format);
	bool named = err == -EINVAL && strstr(error_message(), cause);

	if (!named)
		printf("# not '%s' but: %s\n", cause, err ? error_message() : "accepted");
	capture_free(&capture);
	return named;
}

static bool is_only_raw_on_request(struct bench *bench, const char *cause)
{
	return refuses(bench, &automatic, cause) &&
	       gives_bytes(bench, &raw, bench->file, bench->length);
}

static unsigned long long word_at(const struct bench *bench, size_t at, size_t width)
{
	u64 word = 0;

	while (width--)
		word = word << 8 | bench->memory[at + width];
	return word;
}

static void add_noise(struct bench *bench, u8 *to, const u8 *from, size_t size, u32 ones)
{
	cells_fill(&bench->rng, to, size, ones);
	for (size_t i = 0; i < size; i++)
		to[i] ^= from[i];
}

TEST_F(dump, containers_are_named)
{
	struct bench *bench = &self->bench;
	static const struct {
		const char *cause;
		char bytes[20];
	} headers[] = {
		{ "PNG", "\x89PNG\r\n\x1a\n\0\0\0\rIHDR" },
		{ "JPEG", "\xff\xd8\xff\xe0\0\x10JFIF\0" },
		{ "GIF", "GIF89a" },
		{ "BMP", "BM6\x14\0\0\0\0\0\0006\4\0\0(\0\0\0" },
		{ "TIFF", "II*\0\b\0\0\0" },
		{ "zstd", "\x28\xb5\x2f\xfd\x64" },
		{ "LZ4", "\x04\x22\x4d\x18\x64\x40" },
		{ "NumPy", "\x93NUMPY\1\0" },
		{ "HDF5", "\x89HDF\r\n\x1a\n" },
		{ "pickle", "\x80\5\x95\x10\x20\0\0\0\0\0\0" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(headers); i++) {
		fwrite(headers[i].bytes, 1, sizeof(headers[i].bytes), new_file(bench));
		fwrite(bench->memory, 1, bench->size, bench->out);
		EXPECT_TRUE(is_only_raw_on_request(bench, headers[i].cause));
	}

	/* A list of one string of bytes, in protocol 3. */
	fprintf(new_file(bench), "\x80\3]q%cB%c%c%c%c", 0, (u8)bench->size, (u8)(bench->size >> 8),
		0, 0);
	fwrite(bench->memory, 1, bench->size, bench->out);
	fputs("q\1a.", bench->out);
	EXPECT_TRUE(is_only_raw_on_request(bench, "pickle"));

	/* Python's marshal */
	fprintf(new_file(bench), "s%c%c%c%c", (u8)bench->size, (u8)(bench->size >> 8), 0, 0);
	fwrite(bench->memory, 1, bench->size, bench->out);
	EXPECT_TRUE(is_only_raw_on_request(bench, "header of 5 bytes"));

	new_file(bench);
	for (size_t at = 0, block = 1; at < bench->size; at += 128, block++) {
		fprintf(bench->out, "\1%c%c", (u8)block, (u8)~block);
		fwrite(bench->memory + at, 1, 128 + 2, bench->out);
	}
	EXPECT_TRUE(is_only_raw_on_request(bench, "XMODEM"));
}

/* Writes the memory with each of the bytes in @from replaced by the string @to. */
static void write_replaced(struct bench *bench, const char *from, size_t count, const char *to)
{
	new_file(bench);
	for (size_t i = 0; i < bench->size; i++) {
		if (memchr(from, bench->memory[i], count))
			fputs(to, bench->out);
		else
			fputc(bench->memory[i], bench->out);
	}
}

TEST_F(dump, what_a_terminal_did_is_named)
{
	struct bench *bench = &self->bench;

	write_replaced(bench, "\n", 1, "\r\n");
	EXPECT_TRUE(is_only_raw_on_request(bench, "each LF into CRLF"));
	write_replaced(bench, "\xff", 1, "\xff\xff");
	if (variant->ones >= 32)
		EXPECT_TRUE(is_only_raw_on_request(bench, "telnet"));

	new_file(bench);
	for (size_t i = 0; i < bench->size; i++)
		fputc(bench->memory[i] & 0x7f, bench->out);
	EXPECT_TRUE(is_only_raw_on_request(bench, "7-bit"));

	new_file(bench);
	for (size_t i = 0; i < bench->size; i++) {
		if (bench->memory[i] & 0x80)
			fputc(0xc0 | bench->memory[i] >> 6, bench->out);
		fputc(bench->memory[i] & 0x80 ? bench->memory[i] & 0xbf : bench->memory[i],
		      bench->out);
	}
	EXPECT_TRUE(is_only_raw_on_request(bench, "saved as Unicode text"));

	/* It takes more memory for a value to be missed. */
	bench->size = LARGEST;
	write_replaced(bench, "\x11\x13", 2, "");
	EXPECT_TRUE(is_only_raw_on_request(bench, "XON/XOFF"));
	write_replaced(bench, "\r", 1, "\n");
	EXPECT_TRUE(is_only_raw_on_request(bench, "dropped each CR, or turned it into LF"));
	write_replaced(bench, "", 1, "");
	if (variant->ones <= 32)
		EXPECT_TRUE(is_only_raw_on_request(bench, "each NUL"));
}

TEST_F(dump, text_around_raw_bytes_is_named)
{
	struct bench *bench = &self->bench;
	static const char *const texts[] = {
		"READY\r\n",
		"SRAM dump follows: ",
		"\r\nBootloader v2.4 (c) Acme\r\nReading SRAM...\r\n",
		"\xfe\033[0mroot@board:~# cat /dev/sram\r\n",
		"==============================\n",
	};

	for (size_t i = 0; i < ARRAY_SIZE(texts); i++) {
		fputs(texts[i], new_file(bench));
		fwrite(bench->memory, 1, bench->size, bench->out);
		EXPECT_TRUE(is_only_raw_on_request(bench, "banner"))
		TH_LOG("text %zu", i);
		fwrite(bench->memory, 1, bench->size, new_file(bench));
		fputs(texts[i], bench->out);
		EXPECT_TRUE(is_only_raw_on_request(bench, "after its raw bytes"))
		TH_LOG("text %zu", i);
	}
	/* As from "head -c", which leaves the size round. */
	fputs(texts[2], new_file(bench));
	fwrite(bench->memory, 1, bench->size - strlen(texts[2]), bench->out);
	EXPECT_TRUE(is_only_raw_on_request(bench, "banner"));
}

TEST_F(dump, strings_in_the_memory_are_no_damage)
{
	struct bench *bench = &self->bench;
	static const char string[] = "U-Boot SPL 2025.01\r\nTrying to boot from MMC1\r\n";

	memcpy(bench->memory, string, sizeof(string));
	memcpy(bench->memory + bench->size - sizeof(string), string, sizeof(string));
	fwrite(bench->memory, 1, bench->size, new_file(bench));
	EXPECT_TRUE(gives(bench, &automatic));

	memset(bench->memory, 0, bench->size);
	for (size_t at = 64; at < bench->size / 4; at += 64)
		memcpy(bench->memory + at, string, sizeof(string));
	fwrite(bench->memory, 1, bench->size, new_file(bench));
	EXPECT_TRUE(gives(bench, &automatic));
}

TEST_F(dump, a_noisy_fill_is_raw)
{
	struct bench *bench = &self->bench;
	static const char *const words[] = { "UUUU", "ZZZZ", "3333", "    ", "KCAT", "U*U*" };
	u8 fill[LARGEST];

	for (size_t n = 0; n < ARRAY_SIZE(words); n++) {
		for (size_t i = 0; i < bench->size; i++)
			fill[i] = words[n][i % 4];
		for (u32 noise = 1; noise <= 4; noise++) {
			add_noise(bench, bench->memory, fill, bench->size, noise);
			fwrite(bench->memory, 1, bench->size, new_file(bench));
			EXPECT_TRUE(gives(bench, &automatic))
			TH_LOG("word %zu, noise %u", n, noise);
		}
	}
}

/* Each line is @label, with its number times @step, and then @count words. */
static void write_table(struct bench *bench, const char *label, size_t step, size_t width,
			size_t count)
{
	for (size_t at = 0; at < bench->size; at += width) {
		if (at / width % count == 0)
			fprintf(bench->out, label, at / width / count * step);
		fprintf(bench->out, "%0*llx%c", 2 * (int)width, word_at(bench, at, width),
			(at / width + 1) % count ? ' ' : '\n');
	}
}

TEST_F(dump, labels_are_not_cells)
{
	struct bench *bench = &self->bench;
	static const char *const labels[] = { "%02zx ", "%zu,",	   "%03zu\t",
					      "%04zX ", "%02hhx ", "db " };

	for (size_t width = 1; width <= 8; width *= 2) {
		for (size_t count = 8; count <= 32; count *= 2) {
			for (size_t n = 0; n < 2 * ARRAY_SIZE(labels); n++) {
				new_file(bench);
				write_table(bench, labels[n / 2], n % 2 ? count : 1, width, count);
				EXPECT_TRUE(refuses(bench, n % 2 ? &hex : &little, "row labels"))
				TH_LOG("%zu words of %zu bytes, label %zu", count, width, n);
			}
			for (size_t n = 0; n < 4; n++) {
				new_file(bench);
				for (size_t i = 0; i < count; i++)
					fprintf(bench->out, n % 2 ? "%0*zu " : "%0*zX ",
						2 * (int)width, i + n / 2);
				fputc('\n', bench->out);
				write_table(bench, "", 0, width, count);
				EXPECT_TRUE(refuses(bench, &little,
						    "line 1: looks like column headers"))
				TH_LOG("%zu words of %zu bytes, header %zu", count, width, n);
			}
		}
	}
}

TEST_F(dump, counters_in_the_memory_are_no_labels)
{
	struct bench *bench = &self->bench;

	for (size_t i = 0; i < 16; i++)
		bench->memory[i] = i;
	new_file(bench);
	write_table(bench, "", 0, 1, 16);
	EXPECT_TRUE(gives(bench, &hex));

	for (size_t i = 0; i < bench->size; i += 16)
		bench->memory[i] = i / 4 + 8;
	new_file(bench);
	write_table(bench, "", 0, 1, 16);
	EXPECT_TRUE(gives(bench, &automatic));

	for (size_t i = 0; i < bench->size; i++)
		bench->memory[i] = i;
	new_file(bench);
	write_table(bench, "", 0, 1, 16);
	EXPECT_TRUE(gives(bench, &automatic));
}

TEST_F(dump, joined_bytes_need_their_zeros)
{
	struct bench *bench = &self->bench;
	static const size_t lines[] = { 4, 8, 16, 32, 256, LARGEST };

	for (size_t n = 0; n < ARRAY_SIZE(lines); n++) {
		/* One more byte makes the number of digits odd if it was even. */
		for (size_t more = 0; more < 2; more++) {
			new_file(bench);
			for (size_t i = 0; i < bench->size; i++)
				fprintf(bench->out, "%s%X", i && i % lines[n] == 0 ? "\n" : "",
					bench->memory[i]);
			fputs(more ? "7\n" : "\n", bench->out);
			EXPECT_TRUE(refuses(bench, &little, "leading zeros"))
			TH_LOG("%zu bytes to a line", lines[n]);
		}
	}
}

static void write_bits(FILE *out, u64 word, size_t digits)
{
	while (digits--)
		fputc('0' + (word >> digits & 1), out);
}

TEST_F(dump, words_need_an_order_with_or_without_their_zeros)
{
	struct bench *bench = &self->bench;

	for (size_t width = 1; width <= 8; width *= 2) {
		for (size_t style = 0; style < 4; style++) {
			new_file(bench);
			for (size_t at = 0; at < bench->size; at += width) {
				unsigned long long word = word_at(bench, at, width);

				if (style < 2)
					fprintf(bench->out, style ? "0x%llx" : "%llx", word);
				else
					write_bits(bench->out, word,
						   style == 2 ? 8 * width :
								64 - __builtin_clzll(word | 1));
				fputc(style % 2 && (at + width) % 32 ? ' ' : '\n', bench->out);
			}
			EXPECT_TRUE(gives(bench, &little))
			TH_LOG("width %zu, style %zu", width, style);
			EXPECT_TRUE(width == 1 || style == 1 ?
					    gives(bench, &automatic) :
					    refuses(bench, &automatic, "add --endian"));
		}
		new_file(bench);
		for (size_t i = 0; i < bench->size; i++) {
			write_bits(bench->out, bench->memory[i], 8);
			fputs((i + 1) % width ? "" : "\n", bench->out);
		}
		EXPECT_TRUE(gives(bench, &big));
	}
}

TEST_F(dump, a_word_that_may_be_cut_off_is_refused)
{
	struct bench *bench = &self->bench;

	new_file(bench);
	for (size_t at = 0; at < bench->size; at += 4)
		fprintf(bench->out, "%llx\n", word_at(bench, at, 4));
	fputs("9c7d", bench->out);
	EXPECT_TRUE(refuses(bench, &little, "cut off"));
}

TEST_F(dump, several_captures_are_not_one)
{
	struct bench *bench = &self->bench;
	static u8 captures[5][LARGEST];
	/* What follows a byte, a line of 16 and a capture. */
	static const char *const marks[][3] = {
		{ "", "", "\n" },  { ",", "", "\n" },	{ "", ",", "\n" },
		{ " ", "\n", "" }, { " ", "\n", "\n" }, { " ", "\n", "Next power-up\n" },
	};

	for (size_t n = 0; n < ARRAY_SIZE(captures); n++)
		add_noise(bench, captures[n], bench->memory, bench->size, 1 + n);
	for (size_t count = 2; count <= ARRAY_SIZE(captures); count += 3) {
		for (size_t style = 0; style < ARRAY_SIZE(marks); style++) {
			new_file(bench);
			for (size_t n = 0; n < count; n++) {
				for (size_t i = 0; i < bench->size; i++)
					fprintf(bench->out, "%02x%s%s", captures[n][i],
						marks[style][0],
						i % 16 == 15 ? marks[style][1] : "");
				fputs(marks[style][2], bench->out);
			}
			EXPECT_TRUE(refuses(bench, &automatic, "several captures"))
			TH_LOG("%zu captures, style %zu", count, style);
		}
		new_file(bench);
		for (size_t i = 0; i < bench->size * count; i++)
			fprintf(bench->out, "%02x%c", captures[i % count][i / count],
				(i + 1) % count ? ',' : '\n');
		EXPECT_TRUE(refuses(bench, &automatic, "one in each column"));
	}
}

TEST_F(dump, memory_that_repeats_is_one_capture)
{
	struct bench *bench = &self->bench;
	u8 pattern[LARGEST];

	memcpy(bench->memory + bench->size / 2, bench->memory, bench->size / 2);
	new_file(bench);
	write_table(bench, "", 0, 1, 16);
	EXPECT_TRUE(gives(bench, &automatic));

	for (size_t period = 1; period <= 32; period *= 2) {
		for (size_t i = 0; i < bench->size; i++)
			pattern[i] = bench->memory[LARGEST - 1 - i % period];
		add_noise(bench, bench->memory, pattern, bench->size, 3);
		new_file(bench);
		write_table(bench, "", 0, 1, 64);
		EXPECT_TRUE(gives(bench, &automatic))
		TH_LOG("period %zu", period);
	}
}

/* Each takes an address, a number of digits and a value. */
static const char *const labelled[] = {
	"0x%08zxx : 0x%0*llx\n",
	"At: 0x%08zx : Word: 0x%0*llx\n",
	"%zx:%0*llx\n",
	"Add=0x%zX, Val=0x%0*llX;\r\n",
	"mem[%zu] = %0*llx\n",
	"0x%zx -> 0x%0*llx\n",
	"/dev/mem opened.\nMemory mapped at address 0xb6f5c000.\nValue at address 0x%zX (0xb6f5c130): 0x%0*llX\n",
	"/dev/mem opened.\nMemory mapped at address 0xffff97de1000.\nRead at address  0x%08zX (0xffff97de1434): 0x%0*llX\n",
};

static void write_labelled(struct bench *bench, size_t style, size_t width, bool padded,
			   size_t step)
{
	fputs("Start\n", new_file(bench));
	for (size_t at = 0; at < bench->size; at += step)
		fprintf(bench->out, labelled[style], BASE + at, padded ? 2 * (int)width : 1,
			word_at(bench, at, width));
	fputs("Done\n", bench->out);
}

TEST_F(dump, an_address_and_a_value_to_a_line)
{
	struct bench *bench = &self->bench;

	for (size_t width = 1; width <= 8; width *= 2) {
		bench->size = variant->size / 16 * width;
		for (size_t n = 0; n < 2 * ARRAY_SIZE(labelled); n++) {
			write_labelled(bench, n / 2, width, n % 2, width);
			EXPECT_TRUE(gives(bench, &little))
			TH_LOG("width %zu, style %zu", width, n);
			write_labelled(bench, n / 2, width, n % 2, 4 * width);
			EXPECT_TRUE(refuses(bench, &automatic,
					    width > 1 ? "one word in four" : "one byte in four"))
			TH_LOG("width %zu, style %zu", width, n);
		}
	}
	write_labelled(bench, 6, 8, false, 4);
	EXPECT_TRUE(refuses(bench, &automatic, "overlap"));
	new_file(bench);
	for (size_t at = 0; at < bench->size; at++)
		fprintf(bench->out, "Address: %zu Value: %u\n", at, bench->memory[at]);
	EXPECT_TRUE(refuses(bench, &automatic, "decimal"));
}

/**
 * struct program - how a program lists memory
 * @before: the first row
 * @label: of a row, which takes its address
 * @word: which takes a number of digits and a value
 * @gap_every: so many bytes there is another blank, if words are bytes
 * @open: what starts the text column, if there is one
 * @close: what ends it
 * @as_written: the column follows the digits, and not the memory
 * @after: the last row
 */
struct program {
	const char *before;
	const char *label;
	const char *word;
	size_t gap_every;
	const char *open;
	const char *close;
	bool as_written;
	const char *after;
};

static const struct program programs[] = {
	{ "barebox@Acme i.MX6 board:/ md -b 0x20000000+0x1000\n", "%08zx:", " %0*llx", 8, "   ", "",
	  false, "barebox@Acme i.MX6 board:/\n" },
	/* memtool */
	{ "", "%08zx:", " %0*llx", 16, "    ", "", false, "" },
	{ "pyocd> read32 0x20000000 4096\n", "%08zx: ", " %0*llx", 4, "    |", "|", true,
	  "pyocd> " },
	/* An older pyOCD */
	{ "", "%08zx: ", " %0*llx", 4, NULL, NULL, false, "" },
	{ "$ nrfjprog --memrd 0x20000000 --n 4096\n", "0x%08zX:", " %0*llX", 16, "   |", "|", false,
	  "" },
	{ "Cortex-M4 identified.\nJ-Link>mem 0x20000000, 0x1000\n", "%08zX =", " %0*llX", 8, "  ",
	  "", false, "J-Link>exit\n" },
	{ "PC = 00000A4C, CycleCnt = 00000000\nJ-Link>mem32 20000000,400\n", "%08zX =", " %0*llX",
	  16, NULL, NULL, false, "J-Link>q\n\nScript processing completed.\n" },
	{ "J-Link>", "%08zX =", " %0*llX", 8, NULL, NULL, false, "J-Link>" },
};

static void write_listing(struct bench *bench, const struct program *program, size_t width,
			  size_t step)
{
	FILE *out = new_file(bench);

	fputs(program->before, out);
	for (size_t row = 0; row < bench->size; row += step) {
		size_t size = bench->size - row < 16 ? bench->size - row : 16;

		fprintf(out, program->label, BASE + row);
		for (size_t i = 0; i < size; i += width) {
			fputs(width == 1 && i && i % program->gap_every == 0 ? " " : "", out);
			fprintf(out, program->word, 2 * (int)width, word_at(bench, row + i, width));
		}
		fputs(program->open ?: " ", out);
		for (size_t i = 0; program->open && i < size; i++) {
			u8 c = bench->memory[row + (program->as_written ? i ^ (width - 1) : i)];

			fputc(c < ' ' || c > '~' ? '.' : c, out);
		}
		fprintf(out, "%s\n", program->close ?: "");
	}
	fputs(program->after, out);
}

TEST_F(dump, probes_and_boot_loaders)
{
	struct bench *bench = &self->bench;

	/* Text that looks like more words, or like the bars around a column. */
	memcpy(bench->memory + 32, "ab cd ef 01 23 4|  abcd ef01   |", 32);
	memcpy(bench->memory + bench->size - 16, "12 34 56", 8);
	bench->size -= 8;
	for (size_t n = 0; n < ARRAY_SIZE(programs); n++) {
		for (size_t width = 1; width <= 8; width *= 2) {
			write_listing(bench, &programs[n], width, 16);
			EXPECT_TRUE(gives(bench, &automatic))
			TH_LOG("program %zu, width %zu", n, width);
		}
		write_listing(bench, &programs[n], 4, 64);
		EXPECT_TRUE(refuses(bench, &automatic, "only 16 of every 64 bytes"));
	}
	fputs("20000000: 61 62 63 64  abcd\n20000004: 65 66 xx 68  ef.h\n", new_file(bench));
	EXPECT_TRUE(refuses(bench, &automatic, "line 2: the memory could not be read"));
}

/* Tries each kind of noise at each place. Returns how often a wrong byte came out. */
static size_t misreadings(struct bench *bench)
{
	static const char noise[] = "\xfe#z\n ";
	size_t wrong = 0, length;

	fflush(bench->out);
	length = bench->length;
	for (size_t i = 0; i < length * sizeof(noise); i++) {
		/* The last kind is that the character is lost. */
		size_t at = i / sizeof(noise), lost = !noise[i % sizeof(noise)];
		struct capture capture = { .data = malloc(length), .size = length - lost };

		if (!capture.data)
			abort();
		memcpy(capture.data, bench->file, length);
		capture.data[at] = noise[i % sizeof(noise)];
		memmove(capture.data + at, capture.data + at + lost, length - at - lost);
		if (!capture_decode(&capture, "file", &automatic) &&
		    (capture.size != bench->size ||
		     memcmp(capture.data, bench->memory, bench->size) != 0)) {
			printf("# place %zu, noise %zu: %zu bytes\n", at, i % sizeof(noise),
			       capture.size);
			wrong++;
		}
		capture_free(&capture);
	}
	return wrong;
}

TEST_F(dump, noise_at_any_place_moves_no_byte)
{
	struct bench *bench = &self->bench;

	/* Some words start with a zero, and each variant takes its share of the styles. */
	bench->memory[7] = 5;
	bench->memory[15] = 6;
	bench->size = 48;
	for (size_t n = variant->seed % 3; n < ARRAY_SIZE(programs); n += 3) {
		for (size_t width = 1; width <= 4; width += 3) {
			write_listing(bench, &programs[n], width, 16);
			EXPECT_EQ(0, misreadings(bench))
			TH_LOG("program %zu, width %zu", n, width);
		}
	}
	bench->size = 24;
	for (size_t n = variant->seed % 3; n < ARRAY_SIZE(labelled); n += 3) {
		write_labelled(bench, n, 4, true, 4);
		EXPECT_EQ(0, misreadings(bench))
		TH_LOG("style %zu", n);
	}
}

TEST_HARNESS_MAIN
