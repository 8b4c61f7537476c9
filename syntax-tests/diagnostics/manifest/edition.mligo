// run: check $file
// run: install --registry nowhere
let x = 1
