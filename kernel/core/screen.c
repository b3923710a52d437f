// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Old and new helper data together show the reading, with each group in the order of its symbol.
 * So whoever knows what a few of a slot's cells held learns up to four bits of the key. A write
 * that is too small for the map could cost 60 bits, and one byte in every 16 all of them.
 *
 * Software writes bytes and words, and changes about half of their cells. So each byte and each
 * word is compared with the noise of the whole reading. On a noisy chip one byte is too little to
 * tell, so the bytes of each column, such as a field in an array, are also judged together. If a
 * piece stands out, all slots that have a cell in it are left out whole: leaving out a cell alone
 * would show its place, and so the symbol.
 *
 * Unlike a verdict on a slot of pairs, this one tells little. What was written stands out for
 * nearly every value that the symbol may have.
 */
#include "screen.h"

#define WORD_BYTES 4
/* The square of the standard deviations by which a byte or a word must stand out. */
#define PIECE_DEVIATIONS 13
/* The same for a column. There are 2,000 of them, and each has many slots. */
#define COLUMN_DEVIATIONS 30
#define MAX_COLUMNS 64
/* Only the whole's ratio counts. It is scaled down to this, so that no square overflows. */
#define MAX_WHOLE_CELLS 4096
/* Two changed cells never stand out, however quiet the chip. */
#define MIN_CHANGE (2 * SRAMPUF_PAIR_WEIGHT_MAX)
/* Some writes change few cells and are missed. If so many are found, too many will be missed. */
#define MAX_SUSPECT_PERCENT 35

/* Some cells, and the sum of the weights that the reading contradicts there. */
struct change {
	u32 cells;
	u32 sum;
};

/* @whole is the change in the intact blocks. The others are as for srampuf_screen(). */
struct screening {
	const struct srampuf_weights *weights;
	const u8 *window;
	struct change whole;
	u8 *suspect;
};

/* The number of the weight of @cell. It is past the last if the layout does not use the cell. */
static u32 weight_of_cell(const struct srampuf_layout *layout, u32 cell)
{
	u32 row = cell / layout->distance;
	u32 group = row / SRAMPUF_GROUP_CELLS * layout->distance + cell % layout->distance;

	return group * SRAMPUF_GROUP_CELLS + row % SRAMPUF_GROUP_CELLS;
}

static void add_cell(const struct srampuf_weights *weights, const u8 *window, u32 cell,
		     struct change *change)
{
	u32 i = weight_of_cell(&weights->layout, cell);
	s32 against;

	if (i >= weights->count)
		return;
	against = srampuf_pair_weight(weights->data, i) * (1 - 2 * srampuf_bit(window, cell));
	change->sum += against & srampuf_mask_of(srampuf_is_less(0, against));
	change->cells++;
}

/* 1 if @part has changed by more than noise like that of the @whole explains, and else 0. */
static u32 stands_out(struct change part, struct change whole, u32 squared_deviations)
{
	/* Both are @whole.cells times too large. The variance is at most 7 times the mean. */
	s64 mean = (s64)whole.sum * part.cells, excess = (s64)part.sum * whole.cells - mean;
	s64 limit = mean * whole.cells * SRAMPUF_PAIR_WEIGHT_MAX * squared_deviations;

	return srampuf_is_less(MIN_CHANGE, part.sum) & srampuf_is_less(0, excess) &
	       srampuf_is_less(limit, excess * excess);
}

static void mark_byte(const struct srampuf_weights *weights, u32 byte, u32 verdict, u8 *suspect)
{
	for (u32 cell = 8 * byte; cell < 8 * byte + 8; cell++) {
		u32 i = weight_of_cell(&weights->layout, cell);

		if (i < weights->count)
			srampuf_or_bit(suspect, i / srampuf_slot_weights(&weights->layout),
				       verdict);
	}
}

/* Judges the bytes @first, @first + @step, ... below @end together. */
static void judge(const struct screening *screening, u32 first, u32 end, u32 step,
		  u32 squared_deviations)
{
	struct change part = {};
	u32 verdict;

	for (u32 byte = first; byte < end; byte += step) {
		for (u32 cell = 8 * byte; cell < 8 * byte + 8; cell++)
			add_cell(screening->weights, screening->window, cell, &part);
	}
	verdict = stands_out(part, screening->whole, squared_deviations);
	for (u32 byte = first; byte < end; byte += step)
		mark_byte(screening->weights, byte, verdict, screening->suspect);
}

static void judge_pieces(const struct screening *screening)
{
	const u32 size = srampuf_weights_window(screening->weights);

	for (u32 byte = 0; byte < size; byte++)
		judge(screening, byte, byte + 1, 1, PIECE_DEVIATIONS);
	for (u32 first = 0, end; first < size; first = end) {
		end = first + WORD_BYTES - (screening->weights->layout.offset + first) % WORD_BYTES;
		judge(screening, first, end < size ? end : size, 1, PIECE_DEVIATIONS);
	}
	for (u32 columns = 2; columns <= MAX_COLUMNS; columns++) {
		for (u32 column = 0; column < columns; column++)
			judge(screening, column, size, columns, COLUMN_DEVIATIONS);
		srampuf_yield();
	}
}

/* Marks the blocks that are not intact, and returns the change in the others. */
static struct change mark_damage(const struct srampuf_weights *weights, const u8 *window,
				 const struct srampuf_map *map, u8 *suspect)
{
	const struct srampuf_layout *layout = &weights->layout;
	struct change whole = {};

	for (u32 block = 0, slot = 0; block < map->count; block++) {
		for (; slot < srampuf_block_start(layout, block + 1); slot++)
			srampuf_or_bit(suspect, slot, !srampuf_block_is_intact(map, block));
	}
	for (u32 i = 0; i < weights->count; i++) {
		u32 cell = srampuf_group_cell(layout, i / SRAMPUF_GROUP_CELLS,
					      i % SRAMPUF_GROUP_CELLS);

		if (!srampuf_bit(suspect, i / srampuf_slot_weights(layout)))
			add_cell(weights, window, cell, &whole);
	}
	return whole;
}

void srampuf_screen(const struct srampuf_weights *weights, const u8 *window,
		    const struct srampuf_map *map, u8 suspect[SRAMPUF_MAX_GROUP_SLOTS / 8])
{
	const u32 slots = weights->layout.symbols, size = srampuf_bit_bytes(slots);
	struct screening screening = { .weights = weights, .window = window, .suspect = suspect };
	u32 intact, kept = 0;

	memset(suspect, 0, size);
	screening.whole = mark_damage(weights, window, map, suspect);
	intact = screening.whole.cells / srampuf_slot_weights(&weights->layout);
	while (screening.whole.cells > MAX_WHOLE_CELLS) {
		screening.whole.cells /= 2;
		screening.whole.sum /= 2;
	}
	judge_pieces(&screening);
	srampuf_mark_public(suspect, size);

	for (u32 slot = 0; slot < slots; slot++)
		kept += !srampuf_bit(suspect, slot);
	if (100 * (intact - kept) > MAX_SUSPECT_PERCENT * intact)
		memset(suspect, 0xff, size);
}
