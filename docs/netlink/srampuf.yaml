# SPDX-License-Identifier: ((GPL-2.0 WITH Linux-syscall-note) OR BSD-3-Clause)
---
name: srampuf
protocol: genetlink-legacy
version: 1
uapi-header: linux/srampuf.h
kernel-policy: global

doc: |
  Keys from the power-up pattern of SRAM. A request carries public helper data,
  and its reply the serial of a key; no message holds a secret. All commands
  but status and early need CAP_SYS_ADMIN in the initial user namespace, which
  is not what the flag admin-perm asks for. A command ignores the request
  attributes of other commands. linux/srampuf.h lists the errors.

definitions:
  -
    type: const
    name: max-name
    value: 128
  -
    type: const
    name: min-key-size
    value: 16
  -
    type: const
    name: max-key-size
    value: 4096
  -
    type: const
    name: max-list
    value: 64
  -
    type: const
    name: max-fano-step
    value: 64
  -
    type: const
    name: max-fano-budget
    value: 1000000000
  -
    type: enum
    name: decoder
    doc: Auto is Viterbi up to a memory of 16, and Fano above.
    entries: [auto, viterbi, fano]
  -
    type: enum
    name: input
    entries: [soft, hard]
  -
    type: enum
    name: key-type
    name-prefix: srampuf-key-
    entries: [user, logon]

attribute-sets:
  -
    name: srampuf
    attributes:
      -
        name: pad
        type: pad
      -
        name: device
        type: string
        doc: The name under /sys/bus/platform/devices.
      -
        name: region-size
        type: u32
        doc: In bytes.
      -
        name: layout
        type: string
        doc: The board's layout, with every field.
      -
        name: max-readouts
        type: u32
        doc: 1 unless the driver holds the SRAM's supply.
      -
        name: locked
        type: flag
        doc: No key and no capture is given until a reboot.
      -
        name: wiped
        type: flag
        doc: The region was zeroed.
      -
        name: capture
        type: flag
        doc: The parameter allow_capture is set.
      -
        name: helper
        type: binary
        doc: Exactly the helper data, with its signature if it has one.
      -
        name: decoder
        type: u32
        doc: By default auto.
        enum: decoder
      -
        name: input
        type: u32
        doc: By default soft.
        enum: input
      -
        name: list
        type: u32
        doc: Paths to try, by default 1.
        checks:
          min: 1
          max: max-list
      -
        name: readouts
        type: u32
        doc: Readings to sum, with a power cycle between them; by default 1.
        checks:
          min: 1
          max: 16
      -
        name: fano-step
        type: u32
        doc: In bits.
        checks:
          min: 1
          max: max-fano-step
      -
        name: fano-budget
        type: u32
        doc: In moves.
        checks:
          min: 1
          max: max-fano-budget
      -
        name: want-gap
        type: flag
        doc: Asks for gap.
      -
        name: agreement
        type: u32
        doc: The margin is agreement / symbols.
      -
        name: symbols
        type: u32
        doc: The length of the codeword.
      -
        name: candidate
        type: u32
        doc: The place of the right path in the list, from 1.
      -
        name: moves
        type: u32
        doc: The Fano decoder's work, or 0.
      -
        name: gap
        type: u64
        doc: 4096 x ln of the likelihood ratio of the two best paths.
      -
        name: stale-slots
        type: u32
        doc: Slots in or beside damage, which kept their weights.
      -
        name: key-name
        type: string
        doc: Without the prefix, and without control characters.
        checks:
          max-len: max-name
      -
        name: key-type
        type: u32
        doc: By default user.
        enum: key-type
      -
        name: key-size
        type: u32
        doc: In bytes, by default 32.
        checks:
          min: min-key-size
          max: max-key-size
      -
        name: keyring
        type: s32
        doc: A serial or a KEY_SPEC value, by default the user keyring.
      -
        name: key-timeout
        type: u32
        doc: Seconds until the key expires. The default, 0, is never.
      -
        name: key-serial
        type: s32
        doc: Of the new key.
      -
        name: wipe
        type: flag
        doc: Also zero the region.
      -
        name: require-signature
        type: flag
        doc: The parameter require_signature is set.
      -
        name: cert-keyring
        type: s32
        doc: The serial of the keyring .srampuf, or 0 without signatures.
      -
        name: certificates
        type: u32
        doc: The number of keys in that keyring.
      -
        name: unfit
        type: string
        doc: Why nothing may be enrolled on the region.
      -
        name: blocks
        type: binary
        doc: An array of struct srampuf_block, five bytes each.
        sub-type: u8
      -
        name: counted
        type: flag
        doc: The helper data was made from this readout, among others.
      -
        name: error
        type: u32
        doc: 0 or a positive errno.
      -
        name: reason
        type: string
        doc: The cause of error.
      -
        name: key-names
        type: string
        doc: The keys that were published, with commas between them.

operations:
  list:
    -
      name: status
      doc: Describe the region and the state of the driver.
      attribute-set: srampuf
      do:
        reply:
          attributes:
            - device
            - region-size
            - layout
            - max-readouts
            - locked
            - wiped
            - capture
            - require-signature
            - cert-keyring
            - certificates
            - unfit
    -
      name: verify
      doc: Regenerate the root, and discard it.
      attribute-set: srampuf
      do:
        request:
          attributes:
            - helper
            - decoder
            - input
            - list
            - readouts
            - fano-step
            - fano-budget
            - want-gap
        reply:
          attributes:
            - agreement
            - symbols
            - candidate
            - moves
            - gap
            - blocks
            - counted
    -
      name: derive
      doc: |
        Regenerate the root, and link a new key srampuf:NAME into a keyring, in
        place of any key of that type and name.
      attribute-set: srampuf
      do:
        request:
          attributes:
            - helper
            - decoder
            - input
            - list
            - readouts
            - fano-step
            - fano-budget
            - want-gap
            - key-name
            - key-type
            - key-size
            - keyring
            - key-timeout
        reply:
          attributes:
            - agreement
            - symbols
            - candidate
            - moves
            - gap
            - key-serial
    -
      name: renew
      doc: |
        Regenerate the root, and fold the present reading into the helper data.
        The keys stay the same.
      attribute-set: srampuf
      do:
        request:
          attributes:
            - helper
            - decoder
            - input
            - list
            - readouts
            - fano-step
            - fano-budget
            - want-gap
        reply:
          attributes:
            - agreement
            - symbols
            - candidate
            - moves
            - gap
            - blocks
            - counted
            - helper
            - stale-slots
    -
      name: lock
      doc: |
        Refuse verify, derive, renew and captures until a reboot. The reply has
        no attributes.
      attribute-set: srampuf
      do:
        request:
          attributes:
            - wipe
        reply:
          attributes: []
    -
      name: early
      doc: |
        Tell how the work went that the driver does by itself at its start.
        The reply has no error if there was none to do, and EINPROGRESS until
        it is done.
      attribute-set: srampuf
      do:
        reply:
          attributes:
            - locked
            - error
            - reason
            - agreement
            - symbols
            - key-names
