// One Squid's squid.conf. Every limit and threshold of the stores is left at Squid's default.

const NATIVE = '%ts.%03tu %6tr %>a %Ss/%03>Hs %<st %rm %ru %[un %Sh/%<a %mt';
const fields = (code, ...headers) => headers.map((name) => `"%{${name}}${code}"`).join(' ');
const HEADERS = [
  NATIVE,
  fields('<h', 'Cache-Control', 'Content-Range', 'ETag', 'Content-Length', 'Age', 'Last-Modified'),
  fields('>h', 'Range', 'If-None-Match'),
].join(' ');
/** Without these, an object that has `Expires` looks like one that has no stated lifetime. */
const EXPIRES = `${HEADERS} ${fields('<h', 'Expires', 'Date')} ${fields('>h', 'If-Modified-Since')}`;

function storeLines(folder, { diskMb, memoryMb }) {
  const memory = `cache_mem ${memoryMb} MB`;
  return diskMb === 0 ? memory : `${memory}\ncache_dir ufs ${folder}/spool ${diskMb} 4 16`;
}

const peerLine = ({ name, address, httpPort, icpPort }) =>
  `cache_peer ${address} sibling ${httpPort} ${icpPort} name=${name} no-digest no-netdb-exchange`;

export function squidConfig({ self, caches, origin, subnets, folder, store }) {
  return `visible_hostname ${self.name}.test
pid_filename none
cache_log ${folder}/cache.log
logformat headers ${HEADERS}
logformat expires ${EXPIRES}
access_log stdio:${folder}/access.log squid
access_log stdio:${folder}/headers.log headers
access_log stdio:${folder}/expires.log expires
coredump_dir ${folder}
shutdown_lifetime 0 seconds
# Squid sizes its tables by this limit, which is vast in some containers.
max_filedescriptors 4096

http_port ${self.address}:${self.httpPort}
icp_port ${self.icpPort}
udp_incoming_address ${self.address}
tcp_outgoing_address ${self.address}

acl ours src ${subnets.clients} ${subnets.caches}
acl origin_address dst -n ${origin.address}
acl origin_port port ${origin.port}
http_access allow ours origin_address origin_port
http_access deny all
icp_access allow ours
icp_access deny all

# Nothing leaves loopback. The default extras name the client, which costs a reverse look-up.
pinger_enable off
netdb_filename none
eui_lookup off
hosts_file none
dns_nameservers ${self.address}
url_rewrite_extras "%>a"
store_id_extras "%>a"

${storeLines(folder, store)}
digest_generation off

${caches
  .filter((cache) => cache !== self)
  .map(peerLine)
  .join('\n')}
# Otherwise Squid goes straight to an origin this near.
minimum_direct_rtt 0
minimum_direct_hops 0
# A sibling that waits for a core must not count as a miss, or as dead.
icp_query_timeout 20000
dead_peer_timeout 5 minutes
`;
}
