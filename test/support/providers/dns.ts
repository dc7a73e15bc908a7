// A DNS server on loopback that knows only the TXT records it is given, and asks nobody else.
import dns2 from 'dns2';

const { Packet } = dns2;
const [SERVER_FAILURE, NO_SUCH_NAME] = [2, 3];

export async function startDns(given: Record<string, string[]> = {}) {
  const records = new Map(Object.entries(given));
  const asked: string[] = [];
  const state = { isFailing: false };

  const server = dns2.createUDPServer((request, send) => {
    const [{ name }] = request.questions;
    const response = Packet.createResponseFromRequest(request);
    const texts = state.isFailing ? undefined : records.get(name.toLowerCase());
    asked.push(name);

    if (!texts) response.header.rcode = state.isFailing ? SERVER_FAILURE : NO_SUCH_NAME;
    response.additionals = [];
    response.answers = (texts ?? []).map((text) => ({
      name,
      type: Packet.TYPE.TXT,
      class: Packet.CLASS.IN,
      ttl: 0,
      // One string of a record holds at most 255 bytes.
      data: text.match(/.{1,255}/g),
    }));
    send(response);
  });
  await server.listen(0, '127.0.0.1');

  const address = `127.0.0.1:${server.address().port}`;
  return { address, records, asked, state, close: () => void server.close() };
}
