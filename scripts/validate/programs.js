// The proxy programs that can be run live. Each makes the clusters that record.js takes, and has:
//   name                               its key here
//   plain({caches, ...sizes})          a cluster whose configuration owes nothing to the product
//   advised({policy, hosts, configs})  a cluster that runs the product's configurations, with its
//                                      own addresses in place of `hosts`
// Squid's checks also need:
//   modelOf({diskMb, memoryMb})        the options of `replay` that describe such a cache
//   setups                             the policies to deploy, with `isolated` first
import { nginxProgram } from '../nginx/program.js';
import { squidProgram } from '../squid/program.js';
import { varnishProgram } from '../varnish/program.js';

export const PROGRAMS = { squid: squidProgram, nginx: nginxProgram, varnish: varnishProgram };
