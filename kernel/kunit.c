// SPDX-License-Identifier: GPL-2.0
/* Known answers for the decoders, the key derivation, released helper data and key lists. */
#include <kunit/test.h>

#include "early.h"

#define BITS 64
#define STRENGTH 20

/**
 * struct frozen - helper data as it was released, and one key that it gives
 * @file: its name
 * @helper: its bytes
 * @helper_size: their number
 * @chip: the SRAM that it was made for
 * @chip_size: in bytes
 * @type: of the key
 * @name: of the key
 * @key: in hex
 */
struct frozen {
	const char *file;
	const u8 *helper;
	size_t helper_size;
	const u8 *chip;
	size_t chip_size;
	enum srampuf_key_type type;
	const char *name;
	const char *key;
};

#include "kunit-frozen.h"

/* The free distance is the least number of symbols in which two codewords differ. */
static const struct known_code {
	const char *text;
	u32 free_distance;
	const char *impulse;
} codes[] = {
	{ "5/7", 5, "110111" },
	{ "171/133", 10, "11101111000111" },
	{ "557/663/711", 18, "111011101110010101100110111" },
};

static const u8 message[BITS / 8] = { 0x01, 0x23, 0x45, 0x67, 0x89, 0xab, 0xcd, 0xef };

static void describe_code(const struct known_code *known, char *text)
{
	strscpy(text, known->text, KUNIT_PARAM_DESC_SIZE);
}

KUNIT_ARRAY_PARAM(codes, codes, describe_code);

static void describe_frozen(const struct frozen *sample, char *text)
{
	snprintf(text, KUNIT_PARAM_DESC_SIZE, "%s %s", sample->file, sample->name);
}

KUNIT_ARRAY_PARAM(frozen, frozen, describe_frozen);

static void *allocate(struct kunit *test, size_t size)
{
	void *memory = kunit_kzalloc(test, size, GFP_KERNEL);

	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, memory);
	return memory;
}

static void expect_hex(struct kunit *test, const u8 *bytes, const char *wanted)
{
	char *text = allocate(test, strlen(wanted) + 1);

	for (size_t i = 0; i < strlen(wanted) / 2; i++)
		sprintf(text + 2 * i, "%02x", bytes[i]);
	KUNIT_EXPECT_STREQ(test, text, wanted);
}

static struct srampuf_code *parse_code(struct kunit *test, const char *text)
{
	struct srampuf_code *code = allocate(test, sizeof(*code));
	const char *why;

	KUNIT_ASSERT_EQ(test, srampuf_code_parse(code, text, strlen(text), &why), 0);
	return code;
}

/* The codeword of @message, with @errors wrong symbols in a row. */
static struct srampuf_frame receive(struct kunit *test, const char *text, u32 errors)
{
	const struct srampuf_code *code = parse_code(test, text);
	u32 symbols = srampuf_code_symbols(code, BITS);
	u8 *codeword = allocate(test, srampuf_bit_bytes(symbols));
	s8 *soft = allocate(test, symbols);

	srampuf_encode(code, message, BITS, codeword);
	for (u32 i = 0; i < symbols; i++) {
		bool wrong = i >= symbols / 2 && i < symbols / 2 + errors;

		soft[i] = srampuf_bit(codeword, i) != wrong ? -STRENGTH : STRENGTH;
	}
	return (struct srampuf_frame){ .code = code, .bits = BITS, .soft = soft, .scale = 600 };
}

static void encodes_an_impulse(struct kunit *test)
{
	const struct known_code *known = test->param_value;
	const struct srampuf_code *code = parse_code(test, known->text);
	char text[32] = "";
	u8 one = 1, codeword[4];

	srampuf_encode(code, &one, 1, codeword);
	for (u32 i = 0; i < srampuf_code_symbols(code, 1); i++)
		text[i] = '0' + srampuf_bit(codeword, i);
	KUNIT_EXPECT_STREQ(test, text, known->impulse);
}

static void viterbi_corrects_half_the_distance(struct kunit *test)
{
	const struct known_code *known = test->param_value;
	struct srampuf_frame frame = receive(test, known->text, (known->free_distance - 1) / 2);
	void *work = allocate(test, srampuf_viterbi_work_size(frame.code, BITS));
	u8 decoded[sizeof(message)];

	KUNIT_ASSERT_EQ(test, srampuf_viterbi(&frame, work, decoded), 0);
	expect_hex(test, decoded, "0123456789abcdef");
}

static void list_finds_the_free_distance(struct kunit *test)
{
	const struct known_code *known = test->param_value;
	struct srampuf_frame frame = receive(test, known->text, 0);
	u8 decoded[2][sizeof(message)];
	u32 gaps[2];
	void *work;

	if (!IS_ENABLED(CONFIG_SRAMPUF_LIST))
		kunit_skip(test, "needs CONFIG_SRAMPUF_LIST");
	work = allocate(test, srampuf_list_work_size(frame.code, BITS, 2));
	KUNIT_ASSERT_EQ(test, srampuf_list(&frame, 2, work, (u8 *)decoded, gaps), 2);
	expect_hex(test, decoded[0], "0123456789abcdef");
	KUNIT_EXPECT_NE(test, memcmp(decoded[0], decoded[1], sizeof(message)), 0);
	KUNIT_EXPECT_EQ(test, gaps[0], 0);
	KUNIT_EXPECT_EQ(test, gaps[1], known->free_distance * STRENGTH);
}

static void fano_decodes_within_its_budget(struct kunit *test)
{
	const struct known_code *known = test->param_value;
	struct srampuf_fano search = { .step = SRAMPUF_DEFAULT_FANO_STEP, .budget = 100000 };
	struct srampuf_frame frame = receive(test, known->text, 2);
	u8 decoded[sizeof(message)];
	void *work;

	if (!IS_ENABLED(CONFIG_SRAMPUF_FANO))
		kunit_skip(test, "needs CONFIG_SRAMPUF_FANO");
	work = allocate(test, srampuf_fano_work_size(frame.code, BITS));
	KUNIT_ASSERT_EQ(test, srampuf_fano(&frame, &search, work, decoded), 0);
	expect_hex(test, decoded, "0123456789abcdef");
	search.budget = BITS / 2;
	KUNIT_EXPECT_EQ(test, srampuf_fano(&frame, &search, work, decoded), -EBADMSG);
}

/* RFC 5869, test case 1 */
static void hkdf_gives_the_published_key(struct kunit *test)
{
	u8 secret[22], salt[13], label[10], prk[SRAMPUF_HASH_SIZE], key[42];
	const struct srampuf_bytes info = { label, sizeof(label) };
	int err;

	memset(secret, 0x0b, sizeof(secret));
	for (size_t i = 0; i < sizeof(salt); i++)
		salt[i] = i;
	for (size_t i = 0; i < sizeof(label); i++)
		label[i] = 0xf0 + i;
	err = srampuf_hkdf_extract((struct srampuf_bytes){ salt, sizeof(salt) },
				   (struct srampuf_bytes){ secret, sizeof(secret) }, prk);
	KUNIT_ASSERT_EQ(test, err, 0);
	KUNIT_ASSERT_EQ(test, srampuf_hkdf_expand(prk, &info, 1, key, sizeof(key)), 0);
	expect_hex(test, key, "3cb25f25faacd57a90434f64d0362f2a2d2d0a90cf1a5a4c5db02d56ecc4c5bf");
	expect_hex(test, key + 32, "34007208d5b887185865");
}

static int regenerate(struct kunit *test, const u8 *chip, u8 *key)
{
	const struct frozen *sample = test->param_value;
	const struct srampuf_key_id id = { sample->type, sample->name, strlen(sample->key) / 2 };
	struct srampuf_helper *helper = allocate(test, sizeof(*helper));
	struct srampuf_regen *regen = allocate(test, sizeof(*regen));
	struct srampuf_options options = { .fano_budget = 100000 };
	const char *why;
	int err = srampuf_helper_parse(helper, sample->helper, sample->helper_size, &why);

	KUNIT_ASSERT_EQ(test, err, 0);
	KUNIT_ASSERT_EQ(test, srampuf_regen_plan(regen, helper, &options, &why), 0);
	if (srampuf_decoders_check(&regen->options, &why))
		kunit_skip(test, "%s", why);
	srampuf_regen_start(regen, allocate(test, regen->memory_size));
	srampuf_regen_add(regen, chip + helper->weights.layout.offset);
	return srampuf_regen_finish(regen) ?: srampuf_derive_key(regen->root, &id, key);
}

static void released_helper_data_gives_its_key(struct kunit *test)
{
	const struct frozen *sample = test->param_value;
	u8 *key = allocate(test, SRAMPUF_MAX_KEY_SIZE);

	KUNIT_ASSERT_EQ(test, regenerate(test, sample->chip, key), 0);
	expect_hex(test, key, sample->key);
}

/* Read backwards, the SRAM is that of an unrelated chip. */
static void released_helper_data_gives_another_chip_none(struct kunit *test)
{
	const struct frozen *sample = test->param_value;
	u8 *key = allocate(test, SRAMPUF_MAX_KEY_SIZE), *other = allocate(test, sample->chip_size);

	for (size_t i = 0; i < sample->chip_size; i++)
		other[i] = sample->chip[sample->chip_size - 1 - i];
	KUNIT_EXPECT_EQ(test, regenerate(test, other, key), -EKEYREJECTED);
}

/* Returns NULL if @list is refused. */
static struct srampuf_settings *parse_keys(struct kunit *test, const char *list)
{
	struct srampuf_settings *settings = allocate(test, sizeof(*settings));
	const char *why;

	strscpy(settings->names, list, sizeof(settings->names));
	return srampuf_settings_parse_keys(settings, &why) ? NULL : settings;
}

static void key_lists_are_read_strictly(struct kunit *test)
{
	static const char *const bad[] = {
		"",	   "a,",	",a",	       "a:",	      "a::32",	    "a:Logon",
		"a:user:", "a:user:15", "a:user:4097", "a:user:0x20", "a:user:32:", "a,a:user:64"
	};
	struct srampuf_settings *settings = parse_keys(test, "a,a:logon,b c:user:4096");

	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, settings);
	KUNIT_ASSERT_EQ(test, settings->key_count, 3);
	KUNIT_EXPECT_EQ(test, settings->keys[0].type, SRAMPUF_KEY_USER);
	KUNIT_EXPECT_EQ(test, settings->keys[1].type, SRAMPUF_KEY_LOGON);
	KUNIT_EXPECT_EQ(test, settings->keys[1].size, 32);
	KUNIT_EXPECT_STREQ(test, settings->keys[2].name, "b c");
	KUNIT_EXPECT_EQ(test, settings->keys[2].size, 4096);
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		KUNIT_EXPECT_TRUE_MSG(test, !parse_keys(test, bad[i]), "'%s'", bad[i]);
}

static struct kunit_case srampuf_cases[] = {
	KUNIT_CASE_PARAM(encodes_an_impulse, codes_gen_params),
	KUNIT_CASE_PARAM(viterbi_corrects_half_the_distance, codes_gen_params),
	KUNIT_CASE_PARAM(list_finds_the_free_distance, codes_gen_params),
	KUNIT_CASE_PARAM(fano_decodes_within_its_budget, codes_gen_params),
	KUNIT_CASE(hkdf_gives_the_published_key),
	KUNIT_CASE_PARAM(released_helper_data_gives_its_key, frozen_gen_params),
	KUNIT_CASE_PARAM(released_helper_data_gives_another_chip_none, frozen_gen_params),
	KUNIT_CASE(key_lists_are_read_strictly),
	{},
};

static struct kunit_suite srampuf_suite = {
	.name = "srampuf",
	.test_cases = srampuf_cases,
};

kunit_test_suite(srampuf_suite);
