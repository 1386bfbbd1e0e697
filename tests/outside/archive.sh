#!/busybox sh
# shellcheck shell=dash
# Copies, compresses and compares files, in BusyBox's shell and with BusyBox's commands.
set -eu
mkdir /tmp/bin /tmp/work
/busybox --install -s /tmp/bin # tar looks for gzip in the PATH
export PATH=/tmp/bin
cd /tmp/work
mkdir -p original/inner
seq 1 100000 >original/numbers
head -c 30000 /dev/urandom >original/inner/noise
head -c 800000 /busybox >original/program
ln -s ../numbers original/inner/link

cp -a original copy
diff -r original copy
gzip copy/numbers
bzip2 -1 copy/inner/noise
zcat copy/numbers.gz | cmp - original/numbers
bunzip2 copy/inner/noise.bz2
cmp copy/inner/noise original/inner/noise
rm -r copy

tar -czf archive.tar.gz original
mkdir unpacked
tar -xzf archive.tar.gz -C unpacked
mv unpacked/original copy
diff -r original copy
echo changed | dd of=copy/program bs=1 seek=700000 conv=notrunc status=none
cmp copy/program original/program || echo "the change was found"
tail -n 1 copy/inner/link
find . -type f | sort
