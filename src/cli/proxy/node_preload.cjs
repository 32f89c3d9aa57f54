// Sends Node's HTTP clients through the proxy in HTTPS_PROXY, which they ignore by default.
// `gridtap proxy -- COMMAND` loads this through NODE_OPTIONS.
// Node's own NODE_USE_ENV_PROXY is recent, and misses agents that a program makes itself.
//
// Only connections that are known to carry HTTP are redirected, so a database's is left alone.
'use strict';

const channels = require('diagnostics_channel');
const http = require('http');
const https = require('https');
const net = require('net');
const tls = require('tls');
const { Duplex } = require('stream');

const directConnect = net.connect;

// Whether the next call of net.connect or tls.connect is made for HTTP.
let nextIsHttp = false;

if (process.env.HTTPS_PROXY) {
  const proxy = new URL(process.env.HTTPS_PROXY);
  routeAgents(proxy);
  routeSockets(proxy);
  markOwnConnections();
  // fetch and every other copy of undici announce each connection just before they open it.
  channels.subscribe?.('undici:client:beforeConnect', markNextAsHttp);
  require('module').syncBuiltinESMExports();
}

function routeAgents(proxy) {
  for (const [Agent, secure] of [[http.Agent, false], [https.Agent, true]]) {
    const direct = Agent.prototype.createConnection;
    Agent.prototype.createConnection = function (options, done) {
      if (typeof done !== 'function' || options.socketPath || !needsTunnel(proxy, options)) {
        return direct.apply(this, arguments);
      }
      tunnel(proxy, options).then(
        (socket) => done(null, secure ? direct.call(this, { ...options, socket }) : socket),
        done,
      );
    };
  }
}

// For the clients that open their own sockets: undici, http2 over TLS, and WebSocket libraries.
function routeSockets(proxy) {
  const wrap = (direct, redirect) => function (...args) {
    const isHttp = nextIsHttp;
    nextIsHttp = false;
    const { options, listener } = connectArguments(args);
    const offersHttp = Array.isArray(options.ALPNProtocols)
      && options.ALPNProtocols.some((name) => name === 'h2' || name === 'http/1.1');
    if (!(isHttp || offersHttp) || options.path || !needsTunnel(proxy, options)) {
      return direct.apply(this, args);
    }
    return redirect(pendingSocket(tunnel(proxy, options)), options, listener);
  };
  net.connect = net.createConnection = wrap(directConnect, (socket, _, listener) =>
    listener ? socket.once('connect', listener) : socket,
  );
  const directTls = tls.connect;
  tls.connect = wrap(directTls, (socket, options, listener) =>
    Object.assign(directTls({ ...options, socket }, listener), { ref: socket.ref, unref: socket.unref }),
  );
}

// A request with `createConnection` has no agent.
function markOwnConnections() {
  const mark = (options) => typeof options?.createConnection !== 'function' ? options : {
    ...options,
    createConnection(...args) {
      markNextAsHttp();
      return options.createConnection.apply(this, args);
    },
  };
  for (const web of [http, https]) {
    for (const name of ['request', 'get']) {
      const direct = web[name];
      web[name] = (...args) => direct(...args.map(mark));
    }
  }
}

function markNextAsHttp() {
  nextIsHttp = true;
  process.nextTick(() => { nextIsHttp = false; });
}

// The arguments are ([port[, host]][, options][, listener]).
function connectArguments(args) {
  const [port, host] = args.filter((arg) => typeof arg === 'number' || typeof arg === 'string');
  const given = args.find((arg) => typeof arg === 'object');
  return {
    options: { ...given, port: given?.port ?? port, host: given?.host ?? host ?? 'localhost' },
    listener: args.find((arg) => typeof arg === 'function'),
  };
}

// Libraries that read the variables themselves are on their way to the proxy already.
function needsTunnel(proxy, { socket, host, port }) {
  const isProxy = bare(proxy.hostname) === bare(host) && Number(proxy.port || 80) === Number(port);
  return !socket && !isProxy && Number(port) > 0;
}

function bare(host) {
  return String(host).replace(/^\[|\]$/g, '');
}

function tunnel(proxy, { host, port }) {
  const place = `${net.isIPv6(host) ? `[${host}]` : host}:${port}`;
  const headers = { host: place };
  if (proxy.password) {
    const pair = `${decodeURIComponent(proxy.username)}:${decodeURIComponent(proxy.password)}`;
    headers['proxy-authorization'] = `Basic ${Buffer.from(pair).toString('base64')}`;
  }
  const createConnection = () => directConnect(proxy.port || 80, bare(proxy.hostname));
  return new Promise((resolve, reject) => {
    new http.ClientRequest({ method: 'CONNECT', path: place, headers, createConnection })
      .once('connect', ({ statusCode }, socket) => {
        if (statusCode === 200) return resolve(socket);
        socket.destroy();
        reject(new Error(`gridtap answered ${statusCode} to CONNECT ${place}`));
      })
      .once('error', reject)
      .end();
  });
}

// Stands in for a socket until its tunnel is open, since `connect` must return one at once.
function pendingSocket(opening) {
  let socket;
  const stream = new Duplex({
    allowHalfOpen: false,
    construct(done) {
      opening.then((opened) => {
        socket = opened
          .on('data', (data) => stream.push(data) || socket.pause())
          .on('end', () => stream.push(null))
          .on('timeout', () => stream.emit('timeout'))
          .on('error', (error) => stream.destroy(error));
        done();
        stream.emit('connect');
      }, done);
    },
    read: () => socket.resume(),
    write: (data, _, done) => socket.write(data, done),
    final: (done) => socket.end(done),
    destroy(error, done) {
      socket?.destroy();
      done(error);
    },
  });
  for (const name of ['ref', 'unref', 'setNoDelay', 'setKeepAlive', 'setTimeout']) {
    stream[name] = function (...args) {
      opening.then((opened) => opened[name](...args), () => {});
      return this;
    };
  }
  return stream;
}
