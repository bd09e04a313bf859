import { createServer } from 'node:http';
import { type WebSocket, WebSocketServer } from 'ws';
import { onCleanup } from './cleanup.js';
import { eventually } from './eventually.js';
import { listen, reservePorts } from './ports.js';

export const BOT_QQ = 10_001_000;
export const GROUP = 123_456;
export const AT_BOT = { type: 'at', data: { qq: String(BOT_QQ) } };
export const textSegment = (text: string) => ({ type: 'text', data: { text } });

/** A message as QQ would show it. */
export interface Shown {
  /** A group's number, or a user's. */
  to: number;
  isPrivate: boolean;
  text: string;
  mentions: string[];
  types: string[];
}

/** How the peer treats a message: it does it, says no, does it without an answer, or loses the socket over it. */
export type Treatment = 'ok' | 'failed' | 'async' | 'silent' | 'hang-up';

/** The forward WebSocket side of OneBot 11. With `napcat`, it refuses a wrong token only after the upgrade. */
export async function startOneBotPeer({ token = 'onebot-secret', napcat = false } = {}) {
  const [port] = await reservePorts(1);
  const sockets = new Set<WebSocket>();
  const taken = new Set<Shown>();
  let messageId = 0;

  const peer = {
    url: `ws://127.0.0.1:${port}/`,
    token,
    connections: 0,
    actions: [] as { action: string; params: any }[],
    shown: [] as Shown[],
    treat: (_action: string, _params: any): Treatment => 'ok',
    connected: (times = 1) => eventually(() => peer.connections >= times && sockets.size > 0),
    push(frame: unknown) {
      for (const socket of sockets) socket.send(typeof frame === 'string' ? frame : JSON.stringify(frame));
    },
    /** Pushes a group message and gives the event. */
    post(user: number, message: unknown, fields = {}) {
      const event = groupEvent(user, message, { message_id: ++messageId, ...fields });
      peer.push(event);
      return event;
    },
    ask: (user: number, text: string, fields = {}) => peer.post(user, [AT_BOT, textSegment(` ${text}`)], fields),
    /** Waits for the first such message that no earlier call gave. */
    async next(fits: (message: Shown) => unknown): Promise<Shown> {
      return eventually(() => {
        const message = peer.shown.find((candidate) => !taken.has(candidate) && fits(candidate));
        if (message) taken.add(message);
        return message;
      }, 5);
    },
    replyTo: async (user: number) => (await peer.next(({ mentions }) => mentions.includes(String(user)))).text,
    privateTo: async (user: number) => (await peer.next(({ isPrivate, to }) => isPrivate && to === user)).text,
    answer(user: number, text: string, fields = {}) {
      peer.ask(user, text, fields);
      return peer.replyTo(user);
    },
    hangUp() {
      for (const socket of sockets) socket.terminate();
    },
    /** The open sockets still bring events, and hear nothing more, not even a ping. */
    goDeaf() {
      for (const socket of sockets) socket.pause();
    },
  };

  const act = (socket: WebSocket, { action, params = {}, echo }: any) => {
    const answer = (status: string, retcode: number, data: unknown = null) =>
      socket.send(JSON.stringify({ status, retcode, data, echo }));
    if (action === 'get_login_info') {
      peer.connections++;
      return answer('ok', 0, { user_id: BOT_QQ, nickname: '开服 Bot' });
    }
    if (action !== 'send_private_msg' && action !== 'send_group_msg') return answer('failed', 1404);
    peer.actions.push({ action, params });
    const isPrivate = action === 'send_private_msg';
    const to = isPrivate ? params.user_id : params.group_id;
    if (typeof to !== 'number' || !params.message) return answer('failed', 1400);
    const treatment = peer.treat(action, params);
    if (treatment === 'failed') return answer('failed', 100);
    if (treatment === 'hang-up') return socket.terminate();
    peer.shown.push({ to, isPrivate, ...show(params) });
    if (treatment === 'ok') answer('ok', 0, { message_id: ++messageId });
    if (treatment === 'async') answer('async', 1);
  };

  const upgrades = new WebSocketServer({ noServer: true });
  const http = createServer().on('upgrade', (request, stream, head) => {
    const { authorization } = request.headers;
    const isAllowed = authorization === `Bearer ${peer.token}`;
    stream.on('error', () => {});
    if (!isAllowed && !napcat) return void stream.end(`HTTP/1.1 ${authorization ? 403 : 401} Refused\r\n\r\n`);
    upgrades.handleUpgrade(request, stream, head, (socket) => {
      socket.on('error', () => {});
      if (!isAllowed) {
        socket.send(JSON.stringify({ status: 'failed', retcode: 1403, data: null, echo: null }));
        return socket.close();
      }
      sockets.add(socket);
      socket.on('close', () => sockets.delete(socket)).on('message', (frame) => act(socket, JSON.parse(String(frame))));
      socket.send(JSON.stringify({ ...eventHead('meta_event'), meta_event_type: 'lifecycle', sub_type: 'connect' }));
    });
  });
  await listen(http, port);
  onCleanup(() => {
    peer.hangUp();
    http.close();
  });
  return peer;
}

export function groupEvent(user: number, message: unknown, fields = {}) {
  return {
    ...eventHead('message'),
    ...{ message_type: 'group', sub_type: 'normal', message_id: 1, group_id: GROUP, user_id: user, anonymous: null },
    ...{ message, raw_message: '', font: 0, sender: { user_id: user, nickname: `玩家${user}`, card: '' } },
    ...fields,
  };
}

function eventHead(post_type: string) {
  return { time: Math.floor(Date.now() / 1000), self_id: BOT_QQ, post_type };
}

/** A string is read for CQ codes unless `auto_escape` is set; the text of a segment never is. */
function show({ message, auto_escape }: any) {
  const codes = typeof message === 'string' && !auto_escape ? [...message.matchAll(/\[CQ:(\w+)/g)] : [];
  const segments =
    typeof message === 'string' ? [textSegment(message), ...codes.map(([, type]) => ({ type, data: {} }))] : message;
  const valuesOf = (type: string, field: string) =>
    segments.filter((segment) => segment.type === type).map(({ data }) => String(data[field]));
  return {
    text: valuesOf('text', 'text').join('').trim(),
    mentions: valuesOf('at', 'qq'),
    types: segments.map(({ type }) => type),
  };
}
