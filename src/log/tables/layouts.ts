// The keys and columns of known products, where their usual names or units would mislead. To add a
// product, add its names here.
import type { Logging } from '../record.js';

export interface TableLayout {
  name: string;
  /** A table with any one of these columns is this product's. `a+b` needs both. */
  marks: string;
  /** As in `--columns`. Of a field's several entries, the first whose columns are there holds. */
  columns: string;
  /** A JSON key that is left out where it is empty, and so may be missing from the sample. */
  sparse?: string;
  logging?: Partial<Logging>;
}

const AT_END: Partial<Logging> = { timeIs: 'end', countsHeaders: true };

export const TABLE_LAYOUTS: TableLayout[] = [
  {
    name: 'Akamai DataStream 2',
    sparse: 'queryStr',
    marks: 'reqPath+reqHost reqPath+cliIP reqPath+reqTimeSec',
    columns:
      'url=reqHost+reqPath,url=reqPath,query=queryStr,time=reqTimeSec,client=cliIP,method=reqMethod,' +
      'size=bytes,size=rspContentLen,size=objSize,size=totalBytes,result=cacheStatus,' +
      'elapsed=turnAroundTimeMSec+transferTimeMSec:ms,elapsed=turnAroundTimeMSec:ms',
  },
  {
    name: 'Azure Front Door',
    marks: 'properties.requestUri',
    columns:
      'url=properties.requestUri,host=properties.hostName,client=properties.clientIp,' +
      'method=properties.httpMethod,status=properties.httpStatusCode,size=properties.responseBytes,' +
      'elapsed=properties.timeTaken:s,result=properties.cacheStatus',
    logging: AT_END,
  },
  {
    name: 'Caddy',
    marks: 'request.uri+logger request.uri+request.proto',
    columns:
      'url=request.uri,host=request.host,client=request.client_ip,client=request.remote_ip,' +
      'client=request.remote_addr,method=request.method,time=ts,size=size,status=status,elapsed=duration:s',
    logging: { timeIs: 'end' },
  },
  {
    name: 'Cloudflare',
    marks: 'ClientRequestURI ClientRequestPath',
    columns:
      'url=ClientRequestURI,url=ClientRequestPath,result=CacheCacheStatus,time=EdgeStartTimestamp,' +
      'time=EdgeEndTimestamp,end=EdgeEndTimestamp,size=EdgeResponseBytes,size=EdgeResponseBodyBytes,' +
      'elapsed=EdgeTimeToFirstByteMs:ms,elapsed=OriginResponseDurationMs:ms,elapsed=OriginResponseTime:ns',
  },
  {
    name: 'CloudFront',
    marks: 'x-edge-result-type x-edge-location x-edge-response-result-type x-edge-request-id',
    columns:
      'host=x-host-header,host=cs(Host),elapsed=time-taken:s,elapsed=time-to-first-byte:s,' +
      'result=x-edge-result-type,result=x-edge-response-result-type',
    logging: AT_END,
  },
  {
    name: 'Envoy',
    marks: 'response_flags downstream_remote_address authority+response_code',
    columns:
      'url=path,time=start_time,client=downstream_remote_address,client=x_forwarded_for,' +
      'host=authority,size=bytes_sent,status=response_code,elapsed=duration:ms',
  },
  {
    name: 'Fastly',
    marks: 'response_state fastly_server fastly_is_edge',
    columns: 'result=response_state,size=response_body_size,host=host',
  },
  {
    name: 'lancache',
    marks: 'cache_identifier+http_range',
    columns: 'range=http_range,host=host',
    logging: { writer: 'nginx', timeIs: 'end' },
  },
  {
    name: "Meta's CDN traces",
    marks: 'cacheKey+objectSize',
    columns: 'url=cacheKey,size=objectSize,result=cache_hit',
  },
  {
    name: 'ProxySG',
    marks: 's-action',
    columns: 'result=s-action,elapsed=time-taken:ms',
    logging: { ...AT_END, writer: null },
  },
  {
    name: 'Traefik',
    marks: 'DownstreamStatus DownstreamContentSize RequestPath+StartUTC RequestPath+OriginDuration',
    columns:
      'url=RequestPath,host=RequestHost,host=RequestAddr,time=StartUTC,time=StartLocal,client=ClientHost,' +
      'client=ClientAddr,user=ClientUsername,method=RequestMethod,status=DownstreamStatus,status=OriginStatus,' +
      'size=DownstreamContentSize,size=OriginContentSize,elapsed=Duration:ns,elapsed=OriginDuration:ns',
  },
  {
    name: "Wikimedia's traces",
    marks: 'hashed_path_query hashed_host_path_query',
    columns:
      'url=hashed_host_path_query,url=hashed_path_query,time=relative_unix,elapsed=time_firstbyte:s',
  },
];

/** Keys that are named after nginx's variables. People choose the others, so no layout lists them. */
export const NGINX_KEYS =
  /^(?:bodybytessent|upstreamcachestatus|upstreamaddr|upstreamresponsetime|timeiso8601|remoteaddr|httpuseragent)$/;
