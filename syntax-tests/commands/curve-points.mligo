// run: run interpret '(0x02 : bls12_381_fr)' --init-file $file
// run: interpret '(0x02 : bls12_381_fr)' --init-file $file
