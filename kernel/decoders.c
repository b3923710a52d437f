// SPDX-License-Identifier: GPL-2.0
/* The decoders that the configuration may leave out. A request for a missing one is refused. */
#include "internal.h"

int srampuf_decoders_check(struct srampuf_options *options, const char **why)
{
	if (!IS_ENABLED(CONFIG_SRAMPUF_FANO) && options->decoder == SRAMPUF_DECODER_FANO) {
		*why = "this needs the Fano decoder, and the driver was built without SRAMPUF_FANO";
		return -EOPNOTSUPP;
	}
	if (!IS_ENABLED(CONFIG_SRAMPUF_LIST) && options->list > 1) {
		*why = "this needs the list decoder, and the driver was built without SRAMPUF_LIST";
		return -EOPNOTSUPP;
	}
	options->want_gap &= IS_ENABLED(CONFIG_SRAMPUF_LIST);
	return 0;
}

#ifndef CONFIG_SRAMPUF_LIST
size_t srampuf_list_work_size(const struct srampuf_code *code, u32 bits, u32 length)
{
	return 0;
}

int srampuf_list(const struct srampuf_frame *frame, u32 length, void *work, u8 *messages, u32 *gaps)
{
	return -EOPNOTSUPP;
}
#endif

#ifndef CONFIG_SRAMPUF_FANO
size_t srampuf_fano_work_size(const struct srampuf_code *code, u32 bits)
{
	return 0;
}

int srampuf_fano(const struct srampuf_frame *frame, struct srampuf_fano *search, void *work,
		 u8 *message)
{
	return -EOPNOTSUPP;
}
#endif
