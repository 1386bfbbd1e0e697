#!/busybox sh
# shellcheck shell=dash
# Linux's first process. It sets up swap, runs each line of /jobs, and reports on the console.
# SWAP_MIB, LATENCY_US and RUN_PAGES come from the kernel's command line.
set -e
/busybox mkdir -p /bin /proc /sys /tmp
/busybox --install -s /bin
export PATH=/:/bin
mount -t proc proc /proc
mount -t sysfs sysfs /sys
mount -t devtmpfs devtmpfs /dev

if [ "$LATENCY_US" = 0 ]; then
    insmod /brd.ko rd_nr=1 rd_size=$((SWAP_MIB * 1024))
    device=/dev/ram0
else
    # Like Faultline's ramdisk: one request at a time, each completed by a timer.
    insmod /configfs.ko
    insmod /null_blk.ko gb=1 bs=4096 memory_backed=1 no_sched=1 hw_queue_depth=1 \
        max_sectors=$((RUN_PAGES * 8)) irqmode=2 completion_nsec=$((LATENCY_US * 1000))
    device=/dev/nullb0
fi
# Either device takes its memory at the first write, which must not come out of a job's share.
dd if=/dev/zero of=$device bs=1M count="$SWAP_MIB" oflag=direct status=none
cat /swap-header >$device
swapon $device

echo 0 >/proc/sys/vm/page-cluster # no readahead: each fault handles one page
echo 1 >/proc/sys/vm/overcommit_memory
echo 3 >/proc/sys/vm/drop_caches

# Output waits in a file, and stty drains the line, so that no job pays for the serial port.
while read -r job; do
    stty -onlcr </dev/console
    status=0
    sh -c "$job" </dev/null >/tmp/output 2>&1 || status=$?
    cat /tmp/output
    printf '\nend of job: %s\n' $status
done </jobs
stty -onlcr
poweroff -f
