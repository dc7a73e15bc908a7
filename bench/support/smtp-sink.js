// A mail server that takes everything and keeps nothing, so that it is not what limits a sender.
// It tells its parent its port, each marked subject as it arrives, and its count when asked.
import { createServer } from 'node:net';

const END_OF_MAIL = '\r\n.\r\n';
const MARKED = /^Subject: (Receipt \d+)/m;
let count = 0;

const server = createServer({ noDelay: true }, (socket) => {
  let isInMail = false;
  let text = '';
  socket.setEncoding('latin1').write('220 ready\r\n');

  socket.on('error', () => {});
  socket.on('data', (chunk) => {
    text += chunk;
    if (!text.endsWith(isInMail ? END_OF_MAIL : '\r\n')) return;

    const subject = isInMail && MARKED.exec(text)?.[1];
    if (subject) process.send({ subject });
    else if (isInMail) count += 1;

    isInMail = !isInMail && text.startsWith('DATA');
    socket.write(isInMail ? '354 go on\r\n' : '250 ok\r\n');
    text = '';
  });
});

server.listen(0, '127.0.0.1', () => process.send({ port: server.address().port }));
process.on('message', () => process.send({ count }));
process.on('disconnect', () => process.exit());
