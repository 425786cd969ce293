// node validate_gltf.js NODE_MODULES FILE...
// Prints each error and warning of the Khronos validator, and nothing if there is none.
const fs = require('fs');
const path = require('path');

const [modules, ...files] = process.argv.slice(2);
const validator = require(path.join(modules, 'gltf-validator'));
const WARNING = 1;

for (const file of files) {
  validator.validateBytes(new Uint8Array(fs.readFileSync(file)), { maxIssues: 0 }).then(({ issues }) => {
    for (const issue of issues.messages.filter((message) => message.severity <= WARNING).slice(0, 5)) {
      console.log(`${path.basename(file)} ${issue.pointer}: ${issue.message}`);
    }
  });
}
