// The proxy programs that can be run live. Each makes the clusters that record.js takes, and has:
//   name                                         its key here
//   plain({caches, diskMb, memoryMb, siblings})  a cluster that owes nothing to the product
//   modelOf({diskMb, memoryMb})                  the options of `replay` that describe such a cache
//   setups                                       the policies to deploy, with `isolated` first
//   advised({policy, hosts, configs})            a cluster that runs the product's configurations,
//                                                with its own addresses in place of `hosts`
import { squidProgram } from '../squid/program.js';

export const PROGRAMS = { squid: squidProgram };
