apiVersion: kubelet.config.k8s.io/v1beta1
kind: KubeletConfiguration
failCgroupV1: false
cgroupDriver: cgroupfs
protectKernelDefaults: true
oomScoreAdj: 0
makeIPTablesUtilChains: false
containerRuntimeEndpoint: unix:///run/containerd/containerd.sock
clusterDNS: ["@CONTROL_IP@"]
clusterDomain: "@DOMAIN@"
resolvConf: ""
# No image could be pulled again.
imageGCHighThresholdPercent: 100
evictionHard: {memory.available: 100Mi}
tlsCertFile: "@STATE@/pki/@NODE@.crt"
tlsPrivateKeyFile: "@STATE@/pki/@NODE@.key"
authentication: {x509: {clientCAFile: "@STATE@/pki/ca.crt"}}
maxOpenFiles: @OPEN_FILES@
