// Runs beside the workspace's files, in a process of its own.
const net = require("node:net");
const { PassThrough } = require("node:stream");

module.exports = function (vfs, options, register) {
  const stream = new PassThrough();
  const server = net.createServer((socket) =>
    socket.on("error", () => {}).pipe(stream, { end: false }),
  );

  register(null, {
    listen(callback) {
      server.once("error", callback);
      server.listen(0, "127.0.0.1", () => callback(null, { stream, port: server.address().port }));
    },
    destroy: () => server.close(),
  });
};
