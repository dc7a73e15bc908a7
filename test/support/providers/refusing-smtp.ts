import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { createInterface } from 'node:readline';

/**
 * An SMTP server for the failures that Mailpit cannot give. `null` leaves a command unanswered,
 * and `HANG UP` ends the connection. The end of a message is the command `.`.
 */
export async function startRefusingSmtp(answers: Record<string, string | null>) {
  const commands: string[] = [];

  const server = createServer((socket) => {
    let isInMessage = false;
    socket.write('220 ready\r\n');
    createInterface(socket)
      .on('error', () => {})
      .on('line', (line) => {
        if (isInMessage && line !== '.') return;
        const command = line.split(' ')[0];
        commands.push(command);
        isInMessage = answers[command]?.startsWith('354') ?? false;
        if (answers[command] === 'HANG UP') socket.destroy();
        else if (answers[command] !== null) socket.write(`${answers[command] ?? '250 ok'}\r\n`);
      });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');

  const { port } = server.address() as AddressInfo;
  return {
    settings: { host: '127.0.0.1', port, from: 'shop@example.com' },
    commands,
    close: () => void server.close(),
  };
}
