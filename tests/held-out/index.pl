# Builds an index of the words in short.txt, and then reads all of it.
use strict;
my %lines;
open my $input, '<', 'short.txt' or die "short.txt: $!";
while (<$input>) {
    my ($id, undef, @words) = split;
    push @{ $lines{$_} }, $id for @words;
}
my $sum = 0;
for my $word (sort keys %lines) {
    $sum += $_ for @{ $lines{$word} };
}
print scalar(keys %lines), " $sum\n";
