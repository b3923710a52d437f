// SPDX-License-Identifier: GPL-2.0
/* The generic netlink family. uapi/linux/srampuf.h and docs/netlink/srampuf.yaml describe it. */
#include <linux/keyctl.h>
#include <linux/module.h>
#include <net/genetlink.h>

#include "internal.h"

/* Room for every attribute of a reply but the helper data and the names of keys. */
#define REPLY_SIZE (768 + SRAMPUF_MAX_REASON)

static struct genl_family srampuf_family;

/*
 * One policy for all commands, since programs may send attributes that a command ignores. The core
 * checks the upper limits, so that its error message can name them.
 */
static const struct nla_policy srampuf_policy[SRAMPUF_A_MAX + 1] = {
	[SRAMPUF_A_HELPER] = { .type = NLA_BINARY },
	[SRAMPUF_A_DECODER] = { .type = NLA_U32 },
	[SRAMPUF_A_INPUT] = { .type = NLA_U32 },
	[SRAMPUF_A_LIST] = NLA_POLICY_MIN(NLA_U32, 1),
	[SRAMPUF_A_READOUTS] = NLA_POLICY_RANGE(NLA_U32, 1, SRAMPUF_MAX_READOUTS),
	[SRAMPUF_A_FANO_STEP] = NLA_POLICY_MIN(NLA_U32, 1),
	[SRAMPUF_A_FANO_BUDGET] = NLA_POLICY_MIN(NLA_U32, 1),
	[SRAMPUF_A_WANT_GAP] = { .type = NLA_FLAG },
	[SRAMPUF_A_KEY_NAME] = { .type = NLA_NUL_STRING, .len = SRAMPUF_MAX_NAME },
	[SRAMPUF_A_KEY_TYPE] = { .type = NLA_U32 },
	[SRAMPUF_A_KEY_SIZE] = { .type = NLA_U32 },
	[SRAMPUF_A_KEYRING] = { .type = NLA_S32 },
	[SRAMPUF_A_KEY_TIMEOUT] = { .type = NLA_U32 },
	[SRAMPUF_A_WIPE] = { .type = NLA_FLAG },
};

static u32 get_u32(const struct genl_info *info, enum srampuf_attr attr, u32 fallback)
{
	return info->attrs[attr] ? nla_get_u32(info->attrs[attr]) : fallback;
}

/* A handler allocates its reply first, so that nothing is left to fail once a key is published. */
static int begin_reply(struct sk_buff **reply, struct genl_info *info, size_t more)
{
	*reply = genlmsg_new(REPLY_SIZE + more, GFP_KERNEL);
	if (!*reply)
		return -ENOMEM;
	if (!genlmsg_put_reply(*reply, info, &srampuf_family, 0, info->genlhdr->cmd))
		return -EMSGSIZE;
	return 0;
}

/* Sends @reply, or else frees it and reports @err. */
static int finish(struct sk_buff *reply, struct genl_info *info, int err, const char *why)
{
	if (err) {
		/* NL_SET_ERR_MSG() takes only literals; these texts last until unloading. */
		info->extack->_msg = why;
		nlmsg_free(reply);
		return err;
	}
	nlmsg_end(reply, nlmsg_hdr(reply));
	return genlmsg_reply(reply, info);
}

/* GENL_ADMIN_PERM would ask only for CAP_NET_ADMIN. */
static int check_caller(const struct sk_buff *skb, const char **why)
{
	if (!netlink_capable(skb, CAP_SYS_ADMIN)) {
		*why = "no permission: this needs CAP_SYS_ADMIN";
		return -EPERM;
	}
	return 0;
}

static int put_status(struct sk_buff *reply, struct srampuf_region *region)
{
	const char *unfit = srampuf_fitness_check(region);
	char layout[SRAMPUF_LAYOUT_TEXT_SIZE];

	srampuf_layout_format(&region->layout, layout);
	if (nla_put_string(reply, SRAMPUF_A_DEVICE, dev_name(region->dev)) ||
	    nla_put_u32(reply, SRAMPUF_A_REGION_SIZE, region->size) ||
	    nla_put_string(reply, SRAMPUF_A_LAYOUT, layout) ||
	    nla_put_u32(reply, SRAMPUF_A_MAX_READOUTS,
			region->why_no_cycle ? 1 : SRAMPUF_MAX_READOUTS) ||
	    (srampuf_is_locked() && nla_put_flag(reply, SRAMPUF_A_LOCKED)) ||
	    (srampuf_is_wiped() && nla_put_flag(reply, SRAMPUF_A_WIPED)) ||
	    (srampuf_capture_allowed() && nla_put_flag(reply, SRAMPUF_A_CAPTURE)) ||
	    (srampuf_signature_required() && nla_put_flag(reply, SRAMPUF_A_REQUIRE_SIGNATURE)) ||
	    (unfit && nla_put_string(reply, SRAMPUF_A_UNFIT, unfit)) ||
	    nla_put_s32(reply, SRAMPUF_A_CERT_KEYRING, srampuf_certificate_keyring()) ||
	    nla_put_u32(reply, SRAMPUF_A_CERTIFICATES, srampuf_certificate_count()))
		return -EMSGSIZE;
	return 0;
}

static int status_doit(struct sk_buff *skb, struct genl_info *info)
{
	struct srampuf_region *region;
	const char *why = NULL;
	struct sk_buff *reply;
	int err = begin_reply(&reply, info, 0);

	if (err)
		return finish(reply, info, err, why);
	region = srampuf_region_acquire_even_if_locked(&why);
	if (IS_ERR(region))
		return finish(reply, info, PTR_ERR(region), why);
	err = put_status(reply, region);
	srampuf_region_release();
	return finish(reply, info, err, why);
}

static int put_early(struct sk_buff *reply, const struct srampuf_early_report *report)
{
	if (srampuf_is_locked() && nla_put_flag(reply, SRAMPUF_A_LOCKED))
		return -EMSGSIZE;
	if (!report->asked)
		return 0;
	if (nla_put_u32(reply, SRAMPUF_A_ERROR, -report->err) ||
	    (report->err && nla_put_string(reply, SRAMPUF_A_REASON, report->why)) ||
	    (*report->keys && nla_put_string(reply, SRAMPUF_A_KEY_NAMES, report->keys)))
		return -EMSGSIZE;
	if (report->symbols && (nla_put_u32(reply, SRAMPUF_A_AGREEMENT, report->agreement) ||
				nla_put_u32(reply, SRAMPUF_A_SYMBOLS, report->symbols)))
		return -EMSGSIZE;
	return 0;
}

static int early_doit(struct sk_buff *skb, struct genl_info *info)
{
	struct sk_buff *reply;
	int err = begin_reply(&reply, info, SRAMPUF_MAX_KEY_LIST);

	if (!err) {
		err = put_early(reply, srampuf_early_report_lock());
		srampuf_early_report_unlock();
	}
	return finish(reply, info, err, NULL);
}

/* Checks the caller, and reads what VERIFY, DERIVE and RENEW share. */
static int parse_regeneration(struct srampuf_request *request, const struct sk_buff *skb,
			      const struct genl_info *info)
{
	const struct nlattr *blob = info->attrs[SRAMPUF_A_HELPER];
	int err = check_caller(skb, &request->why);

	if (err)
		return err;
	if (!blob) {
		request->why = "the request has no helper data";
		return -EINVAL;
	}
	err = srampuf_helper_parse(&request->helper, nla_data(blob), nla_len(blob), &request->why);
	if (err)
		return err == -ENOMSG ? -EBADMSG : err;
	if (request->helper.total_size != nla_len(blob)) {
		request->why = "there are stray bytes after the helper data";
		return -EBADMSG;
	}
	request->options = (struct srampuf_options){
		.decoder = get_u32(info, SRAMPUF_A_DECODER, 0),
		.input = get_u32(info, SRAMPUF_A_INPUT, 0),
		.list = get_u32(info, SRAMPUF_A_LIST, 0),
		.readouts = get_u32(info, SRAMPUF_A_READOUTS, 0),
		.fano_step = get_u32(info, SRAMPUF_A_FANO_STEP, 0),
		.fano_budget = get_u32(info, SRAMPUF_A_FANO_BUDGET, 0),
		.want_gap = nla_get_flag(info->attrs[SRAMPUF_A_WANT_GAP]),
	};
	return srampuf_options_resolve(&request->options, &request->helper.weights.layout.code,
				       &request->why);
}

static int parse_key(struct srampuf_request *request, const struct genl_info *info)
{
	const struct nlattr *name = info->attrs[SRAMPUF_A_KEY_NAME];
	struct key *keyring;
	int err;

	request->key.name = name ? nla_data(name) : "";
	request->key.type = get_u32(info, SRAMPUF_A_KEY_TYPE, SRAMPUF_KEY_USER);
	request->key.size = get_u32(info, SRAMPUF_A_KEY_SIZE, SRAMPUF_DEFAULT_KEY_SIZE);
	request->timeout = get_u32(info, SRAMPUF_A_KEY_TIMEOUT, 0);
	err = srampuf_key_id_check(&request->key, &request->why);
	if (err)
		return err;

	keyring = srampuf_keyring_get(get_u32(info, SRAMPUF_A_KEYRING, KEY_SPEC_USER_KEYRING),
				      &request->why);
	if (IS_ERR(keyring))
		return PTR_ERR(keyring);
	request->keyring = keyring;
	request->use_root = srampuf_key_publish;
	return 0;
}

static int put_outcome(struct sk_buff *reply, const struct srampuf_request *request)
{
	const struct srampuf_outcome *outcome = &request->outcome;
	const struct srampuf_map *map = &outcome->map;

	if (nla_put_u32(reply, SRAMPUF_A_AGREEMENT, outcome->agreement) ||
	    nla_put_u32(reply, SRAMPUF_A_SYMBOLS, outcome->symbols) ||
	    nla_put_u32(reply, SRAMPUF_A_CANDIDATE, outcome->candidate) ||
	    nla_put_u32(reply, SRAMPUF_A_MOVES, outcome->moves) ||
	    (outcome->has_gap &&
	     nla_put_u64_64bit(reply, SRAMPUF_A_GAP, outcome->gap, SRAMPUF_A_PAD)) ||
	    (request->keyring && nla_put_s32(reply, SRAMPUF_A_KEY_SERIAL, request->serial)))
		return -EMSGSIZE;
	if ((map->count &&
	     nla_put(reply, SRAMPUF_A_BLOCKS, map->count * sizeof(*map->blocks), map->blocks)) ||
	    (map->counted && nla_put_flag(reply, SRAMPUF_A_COUNTED)))
		return -EMSGSIZE;
	if (request->changed && (nla_put_u32(reply, SRAMPUF_A_STALE_SLOTS, request->stale_slots) ||
				 nla_put(reply, SRAMPUF_A_HELPER,
					 srampuf_sealed_size(request->renewed), request->renewed)))
		return -EMSGSIZE;
	return 0;
}

static int run_request(struct srampuf_request *request, struct sk_buff **reply,
		       struct genl_info *info)
{
	size_t room = request->renewed ? srampuf_renewal_room(&request->helper) : 0;
	int err = begin_reply(reply, info, room);

	if (!err)
		err = srampuf_early_wait();
	if (!err)
		err = srampuf_request_run(request);
	return err ?: put_outcome(*reply, request);
}

static int verify_doit(struct sk_buff *skb, struct genl_info *info)
{
	struct srampuf_request request = {};
	struct sk_buff *reply = NULL;
	int err = parse_regeneration(&request, skb, info) ?: run_request(&request, &reply, info);

	return finish(reply, info, err, request.why);
}

static int derive_doit(struct sk_buff *skb, struct genl_info *info)
{
	struct srampuf_request request = {};
	struct sk_buff *reply = NULL;
	int err = parse_regeneration(&request, skb, info) ?: parse_key(&request, info);

	if (!err)
		err = run_request(&request, &reply, info);
	key_put(request.keyring);
	return finish(reply, info, err, request.why);
}

static int renew_doit(struct sk_buff *skb, struct genl_info *info)
{
	struct srampuf_request request = {};
	struct sk_buff *reply = NULL;
	int err = parse_regeneration(&request, skb, info);

	if (!err) {
		request.renewed = kvmalloc(srampuf_renewal_room(&request.helper), GFP_KERNEL);
		err = request.renewed ? run_request(&request, &reply, info) : -ENOMEM;
	}
	/* A renewal that failed half-way holds unmasked weights. */
	kvfree_sensitive(request.renewed, srampuf_renewal_room(&request.helper));
	return finish(reply, info, err, request.why);
}

/* This does not wait for the driver's own work: whoever locks means now. */
static int lock_doit(struct sk_buff *skb, struct genl_info *info)
{
	struct sk_buff *reply = NULL;
	const char *why = NULL;
	int err = check_caller(skb, &why) ?: begin_reply(&reply, info, 0);

	if (!err)
		err = srampuf_lock(nla_get_flag(info->attrs[SRAMPUF_A_WIPE]), &why);
	return finish(reply, info, err, why);
}

static const struct genl_small_ops srampuf_ops[] = {
	{ .cmd = SRAMPUF_CMD_STATUS, .doit = status_doit },
	{ .cmd = SRAMPUF_CMD_VERIFY, .doit = verify_doit },
	{ .cmd = SRAMPUF_CMD_DERIVE, .doit = derive_doit },
	{ .cmd = SRAMPUF_CMD_RENEW, .doit = renew_doit },
	{ .cmd = SRAMPUF_CMD_LOCK, .doit = lock_doit },
	{ .cmd = SRAMPUF_CMD_EARLY, .doit = early_doit },
};

static struct genl_family srampuf_family __ro_after_init = {
	.name = SRAMPUF_GENL_NAME,
	.version = SRAMPUF_GENL_VERSION,
	.maxattr = SRAMPUF_A_MAX,
	.policy = srampuf_policy,
	.small_ops = srampuf_ops,
	.n_small_ops = ARRAY_SIZE(srampuf_ops),
	.module = THIS_MODULE,
	.netnsok = true,
	/* A long decode must not hold the mutex that all other families share. */
	.parallel_ops = true,
};

int __init srampuf_netlink_init(void)
{
	return genl_register_family(&srampuf_family);
}

void __exit srampuf_netlink_exit(void)
{
	genl_unregister_family(&srampuf_family);
}
