-- Fills a few megabytes of tables, lets the collector walk them, and prints sums of what they hold.
local numbers, records = {}, {}
for index = 1, 100000 do
    numbers[index] = index * 7919 % 100003 / 8
end
for index = 1, 8000 do
    records[index] = { name = "record " .. index, root = math.sqrt(index) }
end
collectgarbage()

local sum, letters = 0, 0
for _, number in ipairs(numbers) do
    sum = sum + number
end
for _, record in ipairs(records) do
    sum, letters = sum + record.root, letters + #record.name
end
print(#numbers, #records, letters, string.format("%.6f", sum))
print(pcall(error, "caught"))
