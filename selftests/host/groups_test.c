// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The groups layout: its scores, its margin, its format, and what a renewal leaves out. */
#include <kselftest_harness.h>
#include <stdlib.h>

#include "capture/offline.h"
#include "enroll/target.h"
#include "lib/craft.h"
#include "model/chip.h"
#include "model/weigh.h"

#define MAX_WINDOW 2200
#define SLOTS 266

FIXTURE(groups) {
	struct srampuf_layout layout;
	struct craft craft;
	struct rng rng;
	u32 size;
	u32 cells[8 * MAX_WINDOW];
	u8 window[MAX_WINDOW];
	struct srampuf_options options;
	struct srampuf_outcome outcome;
	struct renewal renewal;
};

FIXTURE_VARIANT(groups) {
	const char *layout;
	double noise;
	double ones;
};

/* clang-format off */
FIXTURE_VARIANT_ADD(groups, near) { "groups=1,distance=1,bits=256", 0.035, 0.5 };
FIXTURE_VARIANT_ADD(groups, by_bytes) { "groups=1,distance=8,bits=256,offset=2", 0.03, 0.7 };
FIXTURE_VARIANT_ADD(groups, odd) { "groups=3,distance=13,bits=256", 0.035, 0.4 };
/* clang-format on */

static u8 *power_up(FIXTURE_DATA(groups) * self)
{
	chip_read(self->cells, &self->rng, self->window, self->size);
	return self->window;
}

FIXTURE_SETUP(groups)
{
	struct cell_model model;
	const char *why;

	ASSERT_EQ(0, srampuf_layout_parse(&self->layout, variant->layout, &why));
	ASSERT_EQ(0, model_fit(&model, variant->noise, variant->ones));
	self->size = srampuf_layout_window(&self->layout);
	self->rng = rng_stream(15, self->size);
	chip_draw(&model, &self->rng, self->cells, 8 * self->size);
	craft_enroll(&self->craft, &self->layout, power_up(self), 1);
}

FIXTURE_TEARDOWN(groups)
{
}

static struct readings readings_of(FIXTURE_DATA(groups) * self)
{
	static char *const names[] = { "it" };

	return (struct readings){
		.most = self->size, .count = 1, .names = names, .bytes = self->window
	};
}

static int verify(FIXTURE_DATA(groups) * self)
{
	struct readings readings = readings_of(self);

	return offline_compare(&self->craft.blob.helper, &self->options, &readings, &self->outcome);
}

static int update(FIXTURE_DATA(groups) * self)
{
	struct readings readings = readings_of(self);

	return offline_renew(&self->craft.blob, &readings, 0, &self->renewal);
}

static void weigh_captures(FIXTURE_DATA(groups) * self, u32 captures, u8 *data)
{
	u16 ones[8 * MAX_WINDOW] = {};
	struct tally tally = { ones, 8 * self->size, 0 };

	while (captures--)
		tally_add(&tally, power_up(self));
	if (weigh(&tally, &self->layout, THRESHOLD_ALL, data, &self->craft.weights))
		abort();
}

TEST_F(groups, weights_and_scores_follow_their_definition)
{
	const struct srampuf_layout *layout = &self->layout;
	const struct srampuf_weights *masked = &self->craft.blob.helper.weights;
	static s32 sums[SLOTS][16];

	for (u32 i = 0; i < self->craft.weights.count; i++)
		srampuf_set_pair_weight(self->craft.data, i, (s32)rng_below(&self->rng, 15) - 7);
	self->craft.weights.levels = SRAMPUF_ALL_LEVELS;
	craft_seal(&self->craft);
	srampuf_soft_add(masked, self->window, false, *sums);
	for (u32 i = 0; i < masked->count; i++) {
		u32 symbol = i / srampuf_slot_weights(layout) * layout->stride % SLOTS, value = 0;

		for (u32 output = 0; output < 4; output++)
			value |= srampuf_bit(self->craft.draft.codeword, 4 * symbol + output)
				 << output;
		ASSERT_EQ(srampuf_pair_weight(self->craft.data, i ^ value),
			  srampuf_weight(masked, i));
		for (u32 v = 0; v < 16; v++)
			sums[symbol][v] -= srampuf_weight(masked, i ^ v) *
					   srampuf_bit(self->window,
						       srampuf_group_cell(layout, i / 16, i % 16));
	}
	for (u32 i = 0; i < 16 * SLOTS; i++)
		ASSERT_EQ(0, sums[i / 16][i % 16]);
}

TEST(ties_share_the_credit)
{
	s32 scores[16];

	for (u32 ties = 1; ties <= 16; ties++) {
		for (u32 v = 0; v < 16; v++)
			scores[v] = v * 7 % 16 < ties ? -5 : -6;
		for (u32 v = 0; v < 16; v++)
			ASSERT_EQ(scores[v] == -5 ? 65536 / ties : 0,
				  srampuf_group_credit(scores, v));
	}
}

TEST_F(groups, a_weight_takes_as_few_bits_as_the_captures_allow)
{
	static const u32 widths[] = { 0, 1, 2, 2, 3, 3, 3, 3, 4, 4 };

	for (u32 captures = 1; captures < ARRAY_SIZE(widths); captures++) {
		const struct srampuf_helper *helper;

		weigh_captures(self, captures, self->craft.data);
		helper = craft_seal(&self->craft);
		EXPECT_EQ(2, srampuf_field(helper->header->version));
		EXPECT_EQ(280 + 2 * SLOTS * self->layout.repeat * widths[captures], helper->size);
		power_up(self);
		EXPECT_EQ(0, verify(self));
	}
}

TEST_F(groups, sealing_in_place_leaves_no_plain_weight_behind)
{
	struct helper_blob *blob = &self->craft.blob;
	u32 size = blob->helper.size;

	weigh_captures(self, 1, blob->bytes + sizeof(struct srampuf_header));
	ASSERT_EQ(size, craft_seal(&self->craft)->size);
	EXPECT_EQ(0, verify(self));
	for (u32 i = size; i < sizeof(blob->bytes); i++)
		ASSERT_EQ(0, blob->bytes[i]);
}

static int parse_changed(FIXTURE_DATA(groups) * self, size_t at, u32 bytes, u32 value)
{
	u32 size = self->craft.blob.helper.size;
	u8 *blob = memcpy(malloc(size), self->craft.blob.bytes, size);
	struct srampuf_helper helper;
	const char *why;
	int err;

	srampuf_put_le(blob + at, bytes, value);
	craft_fix_checksum(blob, size);
	err = srampuf_helper_parse(&helper, blob, size, &why);
	free(blob);
	return err;
}

TEST_F(groups, only_well_formed_levels_and_the_right_format_are_taken)
{
	const size_t version = offsetof(struct srampuf_header, version);
	const size_t levels = offsetof(struct srampuf_header, levels);
	const char *why;

	EXPECT_EQ(0, parse_changed(self, levels, 4, 0x4001));
	EXPECT_EQ(-EBADMSG, parse_changed(self, levels, 4, 0));
	EXPECT_EQ(-EBADMSG, parse_changed(self, levels, 4, 0x4000));
	EXPECT_EQ(-EBADMSG, parse_changed(self, levels, 4, 0x4081));
	EXPECT_EQ(-EBADMSG, parse_changed(self, levels, 4, 0xc001));
	EXPECT_EQ(-EBADMSG, parse_changed(self, version, 4, 1));
	EXPECT_EQ(-EPROTONOSUPPORT, parse_changed(self, version, 4, 3));

	weigh_captures(self, 2, self->craft.data);
	craft_seal(&self->craft);
	EXPECT_EQ(0, parse_changed(self, sizeof(struct srampuf_header) + 77, 1, 0x80));
	EXPECT_EQ(-EBADMSG, parse_changed(self, sizeof(struct srampuf_header) + 77, 1, 0xc0));
	self->craft.weights.levels = group_levels(1);
	EXPECT_EQ(-EINVAL, srampuf_helper_seal(&self->craft.draft, &self->craft.weights,
					       self->craft.blob.bytes));

	ASSERT_EQ(0, srampuf_layout_parse(&self->layout, "pairs=2,bits=256", &why));
	craft_enroll(&self->craft, &self->layout, self->window, 1);
	EXPECT_EQ(0, parse_changed(self, version, 4, 1));
	EXPECT_EQ(-EBADMSG, parse_changed(self, version, 4, 2));
}

TEST_F(groups, lists_and_fano_are_refused)
{
	self->options = (struct srampuf_options){ .list = 2 };
	EXPECT_EQ(-EINVAL, verify(self));
	self->options = (struct srampuf_options){ .decoder = SRAMPUF_DECODER_FANO };
	EXPECT_EQ(-EINVAL, verify(self));
	EXPECT_NE(NULL, strstr(error_message(), "needs the viterbi decoder"));
}

/*
 * The author of this helper data knows the message, 0, which wins all ties. So the MAC holds. Each
 * slot that they know earns 1, and each other 1/16: 125 of 266 slots are enough, and 124 are not.
 */
TEST_F(groups, a_forger_has_to_know_nearly_half_of_the_slots)
{
	const u32 each = srampuf_slot_weights(&self->layout);

	memset(self->window, 0, self->size);
	for (u32 group = 0; group < SLOTS * self->layout.repeat; group++)
		srampuf_or_bit(self->window, srampuf_group_cell(&self->layout, group, group % 16),
			       1);
	craft_enroll(&self->craft, &self->layout, self->window, 1);
	memset(self->craft.draft.fresh.message, 0, sizeof(self->craft.draft.fresh.message));
	self->craft.weights.levels = SRAMPUF_ALL_LEVELS;
	for (u32 known = 125; known >= 124; known--) {
		memset(self->craft.data + known * each / 2, 0, (SLOTS - known) * each / 2);
		craft_seal(&self->craft);
		EXPECT_EQ(known == 125 ? 0 : -EKEYREJECTED, verify(self));
		EXPECT_EQ(known == 125 ? SLOTS / 2 : 0, self->outcome.agreement);
	}
}

/* The margin is the forger's only if they know the cells: no choice of weights earns on its own. */
TEST_F(groups, any_weights_earn_a_sixteenth_on_cells_that_are_alike)
{
	for (u32 trial = 0; trial < 200; trial++) {
		u64 weights = rng_next(&self->rng) & rng_next(&self->rng) & 7 * SRAMPUF_EACH_NIBBLE;
		u64 cells = rng_next(&self->rng) & SRAMPUF_EACH_NIBBLE;
		u32 earned = 0;

		for (u32 order = 0; order < 16; order++) {
			u64 moved = srampuf_nibbles_permute(cells, order);
			s32 scores[16] = {};
			u16 bits = 0;

			for (u32 place = 0; place < 16; place++)
				bits |= srampuf_nibble(moved, place) << place;
			srampuf_group_score(weights >> trial % 16 * 4, bits, scores);
			earned += srampuf_group_credit(scores, trial % 16);
		}
		ASSERT_LE(earned, SRAMPUF_CREDIT_ONE);
		ASSERT_GT(earned, SRAMPUF_CREDIT_ONE - 16);
	}
}

TEST_F(groups, renewals_keep_the_key_and_raise_the_margin)
{
	const struct srampuf_key_id id = { .name = "disk", .size = 32 };
	struct readings readings = readings_of(self);
	u8 key[32], expected[32];
	u32 lost[2] = {};

	for (u32 round = 0; round < 2; round++) {
		for (u32 i = 0; i < 10; i++) {
			craft_noise(power_up(self), self->size, 0.02, &self->rng);
			ASSERT_EQ(0, verify(self));
			lost[round] += SLOTS - self->outcome.agreement;
		}
		for (u32 i = 0; !round && i < 4; i++) {
			power_up(self);
			ASSERT_EQ(0, update(self)) TH_LOG("%s", error_message());
			EXPECT_LT(self->renewal.stale_slots, SLOTS / 3);
		}
	}
	EXPECT_EQ(5, self->craft.blob.helper.captures);
	EXPECT_LE(5 * lost[1], 4 * lost[0] + 50);
	ASSERT_EQ(0, srampuf_derive_key(self->craft.draft.root, &id, expected));
	ASSERT_EQ(0, offline_derive(&self->craft.blob.helper, &self->options, &readings, &id, key,
				    &self->outcome));
	EXPECT_EQ(0, memcmp(key, expected, sizeof(key)));
}

/* How many groups with a cell in bytes @first to @end - 1 show anything of a renewal's reading. */
static u32 moved_groups(FIXTURE_DATA(groups) * self, u32 first, u32 end)
{
	const struct srampuf_weights *weights = &self->craft.blob.helper.weights;
	u32 count = 0;

	for (u32 group = 0; group < weights->count / 16; group++) {
		bool inside = false, moved = false;

		for (u32 place = 0; place < 16; place++) {
			inside |= srampuf_group_cell(&self->layout, group, place) / 8 - first <
				  end - first;
			moved |= !srampuf_weight(weights, 16 * group + place);
		}
		count += inside && moved;
	}
	return count;
}

TEST_F(groups, a_renewal_leaves_out_a_single_written_word)
{
	for (u32 trial = 0; trial < 10; trial++) {
		u32 at = 4 * (1 + rng_below(&self->rng, self->size / 5)) - self->layout.offset;

		craft_seal(&self->craft);
		rng_fill(&self->rng, power_up(self) + at, 4);
		ASSERT_EQ(0, update(self)) TH_LOG("%s", error_message());
		EXPECT_EQ(0, moved_groups(self, at, at + 4));
		EXPECT_GT(moved_groups(self, 0, self->size), SLOTS / 4);
	}
}

/* Each slot would give about two bits away, and yet the margin and the map look well. */
TEST_F(groups, a_renewal_refuses_a_field_that_is_written_all_over_the_window)
{
	const u32 period = self->layout.distance == 1 ? 2 : 16;

	for (u32 trial = 0; trial < 5; trial++) {
		power_up(self);
		for (u32 at = trial % period; at < self->size;
		     at += period + (period > 2) * (trial % 2))
			rng_fill(&self->rng, self->window + at, 1);
		EXPECT_NE(0, update(self));
		EXPECT_EQ(1, self->craft.blob.helper.captures);
		if (period > 2)
			EXPECT_NE(NULL, strstr(error_message(), "here and there"));
	}
}

/* With 15% between readings, six in seven such bytes look like noise on their own. */
TEST_F(groups, a_renewal_shows_nothing_of_a_zeroed_column_on_a_noisy_chip)
{
	static const u32 periods[] = { 12, 16, 24, 32, 40 };
	u32 renewed = 0;

	for (u32 trial = 0; trial < 2 * ARRAY_SIZE(periods); trial++) {
		const u32 period = periods[trial / 2], column = rng_below(&self->rng, period);

		craft_seal(&self->craft);
		craft_noise(power_up(self), self->size, 0.08, &self->rng);
		for (u32 at = column; trial % 2 && at < self->size; at += period)
			self->window[at] = 0;
		if (update(self))
			continue;
		renewed += trial % 2 == 0;
		for (u32 at = column; trial % 2 && at < self->size; at += period)
			ASSERT_EQ(0, moved_groups(self, at, at + 1)) TH_LOG("period %u", period);
	}
	EXPECT_LE(4, renewed);
}

TEST_F(groups, only_the_same_layout_may_be_enrolled_again)
{
	const struct srampuf_helper *old = &self->craft.blob.helper;
	struct srampuf_layout next = self->layout;
	const char *why;

	EXPECT_EQ(0, helper_check_successor(old->header, old->size, &next, "it"));
	next.distance++;
	EXPECT_EQ(-EINVAL, helper_check_successor(old->header, old->size, &next, "it"));
	ASSERT_EQ(0, srampuf_layout_parse(&next, "pairs=8", &why));
	next.offset = self->layout.offset + self->size - 1;
	EXPECT_EQ(-EINVAL, helper_check_successor(old->header, old->size, &next, "it"));
	next.offset++;
	EXPECT_EQ(0, helper_check_successor(old->header, old->size, &next, "it"));
}

TEST_HARNESS_MAIN
