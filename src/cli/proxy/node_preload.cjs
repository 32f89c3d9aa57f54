// Sends Node's built-in clients (http, https and fetch) through the proxy in HTTPS_PROXY, which
// they ignore by default. `gridtap proxy -- COMMAND` loads this through NODE_OPTIONS.
// Node's own NODE_USE_ENV_PROXY is recent, and misses agents that a program makes itself.
'use strict';

const http = require('http');
const https = require('https');
const net = require('net');
const tls = require('tls');

if (process.env.HTTPS_PROXY) {
  const proxy = new URL(process.env.HTTPS_PROXY);
  routeAgents(proxy);
  routeFetch(proxy);
}

function routeAgents(proxy) {
  for (const [Agent, secure] of [[http.Agent, false], [https.Agent, true]]) {
    const direct = Agent.prototype.createConnection;
    Agent.prototype.createConnection = function (options, done) {
      // Libraries that read the variables themselves are on their way to the proxy already.
      if (typeof done !== 'function' || options.socket || options.socketPath || isProxy(proxy, options)) {
        return direct.apply(this, arguments);
      }
      tunnel(proxy, options.host, options.port).then(
        (socket) => done(null, secure ? direct.call(this, { ...options, socket }) : socket),
        done,
      );
    };
  }
}

// fetch does not export its agent's class, but leaves an instance where every copy of undici looks.
function routeFetch(proxy) {
  if (typeof Request !== 'function') return;
  new Request('http://localhost/');
  const slots = Object.getOwnPropertySymbols(globalThis).filter((slot) =>
    slot.description?.startsWith('undici.globalDispatcher') && globalThis[slot]?.constructor.name === 'Agent',
  );
  const connect = ({ hostname, port, protocol, servername }, done) => {
    const secure = protocol === 'https:';
    const host = bare(hostname);
    const name = servername || (net.isIP(host) ? undefined : host);
    tunnel(proxy, host, port || (secure ? 443 : 80)).then((socket) => {
      if (!secure) return done(null, socket);
      const secured = tls.connect({ socket, host, servername: name, ALPNProtocols: ['http/1.1'] });
      secured.once('error', done).once('secureConnect', () => done(null, secured.off('error', done)));
    }, done);
  };
  for (const slot of slots) {
    globalThis[slot] = new globalThis[slot].constructor({ connect });
  }
}

function isProxy(proxy, { host, port }) {
  return bare(proxy.hostname) === bare(host) && Number(proxy.port || 80) === Number(port);
}

function bare(host) {
  return String(host).replace(/^\[|\]$/g, '');
}

function tunnel(proxy, host, port) {
  const place = `${net.isIPv6(host) ? `[${host}]` : host}:${port}`;
  const headers = { host: place };
  if (proxy.password) {
    const pair = `${decodeURIComponent(proxy.username)}:${decodeURIComponent(proxy.password)}`;
    headers['proxy-authorization'] = `Basic ${Buffer.from(pair).toString('base64')}`;
  }
  const createConnection = () => net.connect(proxy.port || 80, bare(proxy.hostname));
  return new Promise((resolve, reject) => {
    http
      .request({ method: 'CONNECT', path: place, headers, createConnection })
      .once('connect', ({ statusCode }, socket) => {
        if (statusCode === 200) return resolve(socket);
        socket.destroy();
        reject(new Error(`gridtap answered ${statusCode} to CONNECT ${place}`));
      })
      .once('error', reject)
      .end();
  });
}
