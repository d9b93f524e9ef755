import { codeOf, messageOf } from '../base/errors.js';
import { clip } from '../base/text.js';
import { NetworkError } from './exchange.js';

const TRUST = 'Trust its issuer with --ca <file>, or skip the check with --insecure';

const CAUSES: [pattern: RegExp, sentence: string, transient?: boolean][] = [
  [/^ENOTFOUND|^EAI_/, 'DNS could not find the host name. Check its spelling, and any VPN that it needs'],
  [/^ECONNREFUSED/, 'the connection was refused. Check the port, and that the server is running'],
  [/^E(?:HOST|NET)UNREACH/, 'there is no route to the host. Check your network, VPN or HTTPS_PROXY'],
  [
    /^ETIMEDOUT|^UND_ERR_CONNECT_TIMEOUT/,
    'connecting timed out. Check the address and any firewall, or raise --timeout',
  ],
  [
    /^CERT_HAS_EXPIRED/,
    "the server's certificate has expired. Ask its owner to renew it, or skip the check with --insecure",
  ],
  [/^CERT_NOT_YET_VALID/, "the server's certificate is not valid yet. Check this machine's clock"],
  [/^DEPTH_ZERO_SELF_SIGNED_CERT/, `the server's certificate is self-signed. ${TRUST}`],
  [
    /^SELF_SIGNED_CERT_IN_CHAIN|^UNABLE_TO_(?:VERIFY|GET)/,
    `the server's certificate comes from an authority that this machine does not trust. ${TRUST}`,
  ],
  [
    /^ERR_TLS_CERT_ALTNAME/,
    "the server's certificate is for another host name. Use the name on the certificate, or skip the check with --insecure",
  ],
  [
    /CERTIFICATE_REQUIRED|BAD_CERTIFICATE|UNKNOWN_CA/,
    'the server wants a client certificate that it trusts. Give one with --cert and --cert-key',
  ],
  [/WRONG_VERSION_NUMBER|PACKET_LENGTH_TOO_LONG/, 'the port does not speak TLS. Try http:// in place of https://'],
  [
    /^ERR_SSL|^EPROTO/,
    'the TLS handshake failed. The server may need a client certificate, or offer only TLS below 1.2',
  ],
  [
    /Proxy response \((\d+)\)/,
    'the proxy refused to connect. Check HTTPS_PROXY and its credentials, or list the host in NO_PROXY',
  ],
  [
    /^ECONNRESET|^EPIPE|^UND_ERR_SOCKET|CONTENT_LENGTH_MISMATCH/,
    'the connection was reset before the reply was whole. Try again, or ask its owner to check the server',
    true,
  ],
  [/^HPE_|HTTP\/1\.1 protocol/, 'the reply is not HTTP. Check the port, and http:// against https://'],
];

export function describeNetworkError(url: string, error: unknown, viaProxy: boolean): NetworkError {
  const root = (error as AggregateError).errors?.[0] ?? (codeOf(error) ? error : ((error as Error).cause ?? error));
  const known = CAUSES.find(([pattern]) => pattern.test(`${codeOf(root) ?? ''} ${messageOf(root)}`));
  const sentence = known?.[1] ?? `${clip(messageOf(root), 200)}. Check the address`;
  // Under TLS 1.3, a server that misses a client certificate may simply hang up.
  const hint = known?.[2] && url.startsWith('https:') ? '. It may also want a client certificate (--cert)' : '';
  return new NetworkError(
    `Cannot reach ${url}${viaProxy ? ' through the proxy' : ''}: ${sentence}${hint}.`,
    known?.[2],
  );
}

export function describeTimeout(url: string, seconds: number, bytes: number | undefined): NetworkError {
  const what =
    bytes === undefined
      ? 'the server sent no reply. Check that it is healthy'
      : `its body was still arriving, too slowly (${bytes} bytes so far). Check the connection`;
  return new NetworkError(`${url} timed out after ${seconds} s: ${what}, or raise --timeout.`);
}
