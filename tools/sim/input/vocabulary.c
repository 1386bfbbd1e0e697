#include "tools/sim/input/vocabulary.h"

#include "lib/macros.h"
#include "lib/replay/scan.h"
#include "lib/replay/word.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

/*
 * A stem may be any part of a word, since some languages join words or change their endings. A
 * Cyrillic stem leaves out the first letter, which may be a capital.
 */
static const struct {
    enum meaning meaning;
    const char *words, *stems;
} entries[] = {
    {MEANS_PAGE, "page pages vpn vpage pageno pagenum pageid pagenumber pg trang ",
     "pagina página seite strona sayfa halaman траниц 페이지 页 頁 ページ صفح "},
    {MEANS_ADDRESS, "address addresses addr vaddr va memaddr ",
     "adres direcci endere indirizz дрес 주소 地址 位址 アドレス 番地 "},
    {MEANS_REFERENCE,
     "ref refs string trace sequence stream request requests accesses block lbn lba ",
     "referen référen referên riferiment cadena secuencia sequenz folge бращен сылк оследовательн "
     "참조 引用 序列 走向 串 参照 參考 参考 "},
    {MEANS_PROCESS, "pid process proc processid asid job task program prog app segment ",
     "proces prozess роцесс 프로세스 进程 行程 進程 プロセス "},
    {MEANS_ACCESS, "access op ops opcode type mode kind rw action cmd command tipo typ ",
     "operat operac opérat operaç zugriff acces accès acesso пераци 연산 접근 동작 操作 读写 讀寫 "
     "类型 アクセス "},
    {MEANS_READ, "r read isread load ", "읽기 "},
    {MEANS_WRITE, "w wr write writes iswrite written store dirty modified ", "쓰기 "},
    {MEANS_TIME,
     "t i n time timestamp ts tick cycle clock step index idx seq row line unnamed date zeit "
     "tiempo tempo temps ",
     "schritt ремя 시간 시각 순서 时间 时刻 時間 時刻 序号 "},
    {MEANS_FRAMES, "frame frames pfn ppn marco marcos cadre cadres quadros ",
     "rahmen kachel адров рейм 프레임 物理块 内存块 页框 頁框 页帧 フレーム 枠 "},
    {MEANS_DETAIL,
     "size bytes length len offset result outcome status hit hits miss fault faults victim evicted "
     "note notes comment count physical paddr pa pc ip instruction thread tid cpu core latency ",
     "결과 크기 结果 大小 缺页 "},
    {MEANS_HEXADECIMAL, "hex hexadecimal ", ""},
    {MEANS_DECIMAL, "dec decimal ", ""},
    {MEANS_DINERO, "dinero ", ""},
    {MEANS_LITTLE,
     "number numbers num no id is virtual logical memory name value sep lab exercise homework "
     "assignment problem question example policy algorithm window ",
     ""},
};

bool is_among(const char *at, const char *end, const char *choices)
{
    size_t length = (size_t)(end - at);

    for (const char *blank; (blank = strchr(choices, ' ')); choices = blank + 1)
        if ((size_t)(blank - choices) == length && !strncasecmp(at, choices, length))
            return true;
    return false;
}

/* `meaning` if the word holds one of the stems, and otherwise 0. */
static unsigned match_stems(const char *word, const char *end, const char *stems, unsigned meaning)
{
    for (const char *blank; (blank = strchr(stems, ' ')); stems = blank + 1)
        for (const char *at = word; end - at >= blank - stems; at++)
            if (!strncasecmp(at, stems, (size_t)(blank - stems)))
                return meaning | (*stems & 0x80 ? IN_OTHER_LETTERS : 0);
    return 0;
}

static unsigned meanings_of_word(const char *at, const char *end)
{
    unsigned meanings = 0;

    for (size_t i = 0; i < COUNT_OF(entries); i++)
        if (is_among(at, end, entries[i].words))
            return entries[i].meaning;
    for (size_t i = 0; i < COUNT_OF(entries); i++)
        meanings |= match_stems(at, end, entries[i].stems, entries[i].meaning);
    return meanings ? meanings : UNKNOWN_WORD;
}

/* Both page_number and PageNumber are two words. */
static const char *letters_end(const char *at, const char *end)
{
    while (at < end && *at != '_' && letter_length(at)) {
        at += letter_length(at);
        if (islower((unsigned char)at[-1]) && isupper((unsigned char)*at))
            break;
    }
    return at;
}

unsigned meanings_of(const char *at, const char *end)
{
    bool brief = end - at <= 5; /* only then does a single letter mean something, as in "R/W" */
    unsigned meanings = 0;

    while (at < end) {
        const char *after = letters_end(at, end);

        if (after > at)
            meanings |= after - at > 1 || brief ? meanings_of_word(at, after) : UNKNOWN_WORD;
        at = after > at ? after : at + 1;
    }
    return meanings;
}

const uint8_t access_letters[256] = {
    ['r'] = ACCESS_READ,  ['l'] = ACCESS_READ,  ['i'] = ACCESS_READ,
    ['w'] = ACCESS_WRITE, ['s'] = ACCESS_WRITE, ['m'] = ACCESS_WRITE,
};

enum access access_of(const char *at, const char *end)
{
    if (end - at <= 1)
        return end > at ? access_letters[(uint8_t)*at | 0x20] : ACCESS_NONE;
    if (is_among(at, end, "read load "))
        return ACCESS_READ; /* the commonest, before the longer lists */
    if (is_among(at, end, "write store writes modify wr st rw put 写 寫 쓰기 schreiben escritura "))
        return ACCESS_WRITE;
    if (is_among(at, end,
                 "rd ld reads instruction fetch ifetch exec execute get 读 讀 읽기 lesen lectura "))
        return ACCESS_READ;
    return ACCESS_NONE;
}

enum access flag_of(const char *at, const char *end)
{
    if (is_among(at, end, "1 true yes y t 1.0 "))
        return ACCESS_WRITE;
    return is_among(at, end, "0 false no n f 0.0 ") ? ACCESS_READ : ACCESS_NONE;
}

bool is_connective(const char *at, const char *end)
{
    return is_among(at, end,
                    "and then page und et en ve dan och og và и 和 及 与 與 및 그리고 と ");
}
