#!/bin/sh
# embed.sh NAME [FILE]...   prints a C array that holds the files and then a zero
set -eu
name=$1
shift
echo "const unsigned char ${name}[] = {"
for file; do
    od -An -v -tu1 "$file" | sed 's/  */,/g; s/^,//; s/,*$/,/'
    echo "10,"
done
echo "0};"
