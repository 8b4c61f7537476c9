// run: michelson typecheck _support/unclosed.tz
// run: michelson typecheck _support/unknown.tz
// run: michelson typecheck _support/old_sub.tz
// run: michelson typecheck _support/deep.tz
// run: michelson typecheck _support/misaligned.tz
// run: michelson convert _support/odd.json
// run: michelson convert _support/short.hex
