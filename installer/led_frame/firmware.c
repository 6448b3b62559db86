/* Four flickering LEDs on an Arduino Uno (ATmega328P at 16 MHz). docs/reference/leds.md has the wiring and the protocol. */

#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/sleep.h>
#include <avr/wdt.h>
#include <stdint.h>
#include <util/atomic.h>
#include <util/crc16.h>

#define LEDS 4
#define FIRST_PIN 4 /* D4 up, D5 down, D6 left, D7 right. Not D13, which the bootloader flashes. */
#define PINS (0x0F << FIRST_PIN)

/* Each tick is also one pulse of the dimming, far too fast to see. */
#define TICK_HZ 4000
#define TICK_CYCLES (16000000UL / TICK_HZ)
#define SILENCE_TICKS (TICK_HZ * 3 / 4)

/* 5 to 59 Hz, and 1 % more each way for a host that corrects this board's clock. */
#define LOWEST_MILLIHERTZ 4950
#define HIGHEST_MILLIHERTZ 59590
/* A shorter pulse or gap would end inside the interrupt that begins it. */
#define DIMMEST_PERCENT 5
#define BRIGHTEST_DIMMED_PERCENT 95

#define SHOW_LENGTH 35 /* "S1 09000 11000 15000 13000 030 CRCC" */
#define SHOW_CHECKED 31
#define RING 64

static volatile uint32_t steps[LEDS], ticks;
static volatile uint16_t ticks_to_live;
static volatile uint8_t next_pins;

static volatile char heard[RING];
static volatile uint8_t heard_in, heard_out;
static volatile char reply[] = "LEDFRAME 1 00000000\n";
static volatile uint8_t reply_sent;

static inline void go_dark(void) {
    ticks_to_live = 0;
    next_pins = 0;
    PORTD &= ~PINS;
}

/* The silence is counted here, so that the LEDs go dark even if the main loop is stuck. */
ISR(TIMER1_COMPA_vect) {
    static uint32_t phases[LEDS];
    PORTD = (PORTD & ~PINS) | next_pins;
    uint8_t pins = 0, pin = 1 << FIRST_PIN;
    ticks++;
    if (ticks_to_live && --ticks_to_live) {
        for (uint8_t i = 0; i < LEDS; i++, pin <<= 1) {
            uint32_t step = steps[i];
            if (step && (int32_t)(phases[i] += step) >= 0) pins |= pin;
        }
    }
    next_pins = pins;
}

ISR(TIMER1_COMPB_vect) { PORTD &= ~PINS; }

ISR(USART_RX_vect) {
    char letter = UDR0;
    uint8_t after = (heard_in + 1) % RING;
    if (letter == '!') go_dark();
    if (after != heard_out) {
        heard[heard_in] = letter;
        heard_in = after;
    }
}

ISR(USART_UDRE_vect) {
    UDR0 = reply[reply_sent++];
    if (!reply[reply_sent]) UCSR0B &= ~_BV(UDRIE0);
}

static char hex_digit(uint8_t value) { return value < 10 ? '0' + value : 'A' + value - 10; }

static void answer(void) {
    uint32_t count;
    if (UCSR0B & _BV(UDRIE0)) return;
    ATOMIC_BLOCK(ATOMIC_FORCEON) { count = ticks; }
    for (uint8_t i = 18; i > 10; i--, count >>= 4) reply[i] = hex_digit(count & 15);
    reply_sent = 0;
    UCSR0B |= _BV(UDRIE0);
}

/* -1 unless it is a space and then that many digits. */
static int32_t number(const char *text, uint8_t digits) {
    int32_t value = 0;
    if (*text++ != ' ') return -1;
    for (; digits; digits--, text++) {
        if (*text < '0' || *text > '9') return -1;
        value = 10 * value + (*text - '0');
    }
    return value;
}

static uint8_t is_intact(const char *line) {
    uint16_t crc = 0xFFFF;
    for (uint8_t i = 0; i < SHOW_CHECKED; i++) crc = _crc_xmodem_update(crc, line[i]);
    for (uint8_t i = SHOW_LENGTH - 1; i >= SHOW_CHECKED; i--, crc >>= 4) {
        if (line[i] != hex_digit(crc & 15)) return 0;
    }
    return 1;
}

static void show(const char *line) {
    uint32_t wanted[LEDS];
    int32_t percent = number(line + 26, 3);
    if (line[0] != 'S' || line[1] != '1' || !is_intact(line) || percent < DIMMEST_PERCENT || percent > 100) return;
    for (uint8_t i = 0; i < LEDS; i++) {
        int32_t millihertz = number(line + 2 + 6 * i, 5);
        if (millihertz && (millihertz < LOWEST_MILLIHERTZ || millihertz > HIGHEST_MILLIHERTZ)) return;
        /* A turn of the phase is 2^32, so a millihertz is 1073.7418 a tick. */
        wanted[i] = 1073UL * millihertz + (48616UL * millihertz >> 16);
    }
    uint16_t pulse = (uint16_t)percent * (TICK_CYCLES / 100);
    ATOMIC_BLOCK(ATOMIC_FORCEON) {
        for (uint8_t i = 0; i < LEDS; i++) steps[i] = wanted[i];
        if (percent > BRIGHTEST_DIMMED_PERCENT) {
            TIMSK1 = _BV(OCIE1A);
        } else {
            if (OCR1B != pulse) OCR1B = pulse;
            TIMSK1 = _BV(OCIE1A) | _BV(OCIE1B);
        }
        ticks_to_live = SILENCE_TICKS;
    }
    answer();
}

static void take(char letter) {
    static char line[SHOW_LENGTH];
    static uint8_t length;
    if (letter == '!') {
        /* Again, since a line that came just before it may have been obeyed since. */
        ATOMIC_BLOCK(ATOMIC_FORCEON) { go_dark(); }
        length = 0;
    } else if (letter == '\n') {
        if (length == SHOW_LENGTH) show(line);
        if (length == 1 && line[0] == '?') answer();
        length = 0;
    } else if (length <= SHOW_LENGTH) {
        if (length < SHOW_LENGTH) line[length] = letter;
        length++;
    }
}

int main(void) {
    MCUSR = 0;
    wdt_enable(WDTO_500MS);
    go_dark();
    DDRD |= PINS;

    UCSR0A = _BV(U2X0);
    UBRR0 = 16; /* 115200 baud, as the Uno's USB chip makes it */
    UCSR0C = _BV(UCSZ01) | _BV(UCSZ00);
    UCSR0B = _BV(RXEN0) | _BV(TXEN0) | _BV(RXCIE0);

    TCCR1A = 0;
    TCCR1B = _BV(WGM12) | _BV(CS10);
    OCR1A = TICK_CYCLES - 1;
    OCR1B = TICK_CYCLES / 2;
    TCNT1 = 0;
    TIMSK1 = _BV(OCIE1A);

    set_sleep_mode(SLEEP_MODE_IDLE);
    sei();
    for (;;) {
        wdt_reset();
        while (heard_out != heard_in) {
            take(heard[heard_out]);
            heard_out = (heard_out + 1) % RING;
        }
        sleep_mode();
    }
}
