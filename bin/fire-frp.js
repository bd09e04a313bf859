#!/usr/bin/env node
// Old syntax on purpose: a Node that is too old must get as far as being told so.
const version = process.versions.node.split('.').map(Number);

if (version[0] > 20 || (version[0] === 20 && version[1] >= 5)) {
  // On Windows, Node can abort when an empty console title is read, as importing node:process or starting a thread does.
  if (process.platform === 'win32') process.title = 'fire-frp';
  import('../dist/cli.js');
} else {
  console.error(`fire-frp needs Node.js 20.5 or later, and this is ${process.versions.node}.
Install a current one from https://nodejs.org, or use fire-frp's single file, which needs no Node.js.
fire-frp 需要 Node.js 20.5 或更新的版本，现在的是 ${process.versions.node}。
请到 https://nodejs.org 安装新版本，或改用不需要 Node.js 的 fire-frp 单文件版。`);
  process.exitCode = 2;
}
