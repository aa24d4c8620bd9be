// A C++ program for the guest: streams, exceptions through several frames, containers and threads.
#include <future>
#include <iostream>
#include <map>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

namespace
{

struct Guard {
    int &count;
    ~Guard()
    {
        count++;
    }
};

void descend(int depth, int &unwound)
{
    Guard guard{unwound};

    if (depth == 0)
        throw std::out_of_range("the bottom");
    descend(depth - 1, unwound);
}

unsigned long long tally(unsigned seed)
{
    std::map<std::string, unsigned> counts;
    unsigned long long sum = 0;

    for (unsigned index = 0; index < 6000; index++) {
        std::ostringstream key;
        key << "key " << std::hex << (index * 7919 + seed) % 5003;
        counts[key.str()] += index;
    }
    for (const auto &entry : counts)
        sum = sum * 31 + entry.first.size() + entry.second;
    if (seed == 2)
        throw std::runtime_error("from a thread, after " + std::to_string(sum));
    return sum;
}

} // namespace

int main()
{
    std::vector<std::future<unsigned long long>> results;
    int unwound = 0;

    try {
        descend(200, unwound);
    } catch (const std::logic_error &error) {
        std::cout << "caught " << error.what() << " after " << unwound << " destructors" << std::endl;
    }
    for (unsigned seed = 0; seed < 3; seed++)
        results.push_back(std::async(std::launch::async, tally, seed));
    for (auto &result : results) {
        try {
            std::cout << result.get() << std::endl;
        } catch (const std::exception &error) {
            std::cout << "caught " << error.what() << std::endl;
        }
    }
}
