// One Squid's squid.conf: Debian's defaults, with a set-up's lines where Debian includes conf.d.
// What is added to them keeps Squid on loopback and in its own folder, and changes no caching.
import { HEADERS_LOGFORMAT } from '../../dist/log/formats/squid-headers.js';

// Debian's rules are written out, since this machine's own file may have been edited. Those that
// are left out concern other protocols, CONNECT, the cache manager and the client `localhost`.
const DEBIAN_AFTER_INCLUDE = String.raw`http_access deny all
refresh_pattern -i (/cgi-bin/|\?) 0 0% 0
refresh_pattern . 0 20% 4320`;

export function squidConfig({ self, caches, origin, subnets, folder, lines }) {
  const addresses = [origin, ...caches].map(({ address }) => address);
  const ports = [origin.port, ...caches.flatMap(({ httpPort, backPort }) => [httpPort, backPort])];
  return `visible_hostname ${self.name}.test
pid_filename none
cache_log ${folder}/cache.log
${HEADERS_LOGFORMAT}
access_log stdio:${folder}/access.log squid
access_log stdio:${folder}/headers.log coopcache
strip_query_terms off
coredump_dir ${folder}
shutdown_lifetime 0 seconds
# Squid sizes its tables by this limit, which is vast in some containers.
max_filedescriptors 4096

${/^http_port /m.test(lines) ? '' : `http_port ${self.address}:${self.httpPort}`}
udp_incoming_address ${self.address}
tcp_outgoing_address ${self.address}

# The caches are allowed as destinations, or a forwarding loop would be refused and go unseen.
acl our_addresses dst -n ${addresses.join(' ')}
acl our_ports port ${[...new Set(ports)].join(' ')}
acl own_name dstdomain -n ${self.name}.test
http_access deny !our_addresses !own_name
http_access deny !our_ports
acl clients src ${subnets.clients}
http_access allow clients

# Nothing leaves loopback. The default extras name the client, which costs a reverse look-up.
pinger_enable off
netdb_filename none
eui_lookup off
hosts_file none
dns_nameservers ${self.address}
url_rewrite_extras "%>a"
store_id_extras "%>a"

${lines.trimEnd()}

${DEBIAN_AFTER_INCLUDE}
`;
}
