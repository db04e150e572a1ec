package exposition

import "github.com/prometheus/procfs"

// Process adds the usual process_ metrics of this process. It leaves out those that it cannot read from /proc.
func (p *Page) Process() {
	self, err := procfs.Self()
	if err != nil {
		return
	}
	if stat, err := self.Stat(); err == nil {
		p.Counter("process_cpu_seconds_total", "Total user and system CPU time spent in seconds.", stat.CPUTime())
		p.Gauge("process_virtual_memory_bytes", "Virtual memory size in bytes.", float64(stat.VirtualMemory()))
		p.Gauge("process_resident_memory_bytes", "Resident memory size in bytes.", float64(stat.ResidentMemory()))
		if start, err := stat.StartTime(); err == nil {
			p.Gauge("process_start_time_seconds", "Start time of the process since unix epoch in seconds.", start)
		}
	}
	if open, err := self.FileDescriptorsLen(); err == nil {
		p.Gauge("process_open_fds", "Number of open file descriptors.", float64(open))
	}
	if limits, err := self.Limits(); err == nil {
		p.Gauge("process_max_fds", "Maximum number of open file descriptors.", float64(limits.OpenFiles))
		p.Gauge("process_virtual_memory_max_bytes", "Maximum amount of virtual memory available in bytes.", float64(limits.AddressSpace))
	}
	if network, err := self.Netstat(); err == nil && network.InOctets != nil && network.OutOctets != nil {
		p.Counter("process_network_receive_bytes_total", "Number of bytes received by the process over the network.", *network.InOctets)
		p.Counter("process_network_transmit_bytes_total", "Number of bytes sent by the process over the network.", *network.OutOctets)
	}
}
